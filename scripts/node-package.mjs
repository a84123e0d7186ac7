/** The npm package that holds a Node binary for this machine. */
export function nodePackageName() {
  const platform =
    { win32: 'win', darwin: process.arch === 'arm64' ? 'bin-darwin' : 'darwin' }[process.platform] ?? process.platform;
  return `node-${platform}-${process.arch}`;
}
