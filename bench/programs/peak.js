// Prints the most memory that this process has had, in megabytes.
process.on('exit', () => require('node:fs').writeSync(1, String(process.resourceUsage().maxRSS / 1024)));
