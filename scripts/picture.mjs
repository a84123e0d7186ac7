// Draws docs/audit.svg from a real audit of examples/old-app. `npm run picture` renews it, on Node 20, 22 or 24.
import { execSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const COLUMNS = 104;
const [CELL_WIDTH, LINE_HEIGHT, MARGIN] = [7.83, 18, 16];
const COLOURS = { 0: '#e6edf3', 2: '#8b949e', 31: '#ff7b72', 33: '#e3b341', 36: '#56d4dd' };

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const app = mkdtempSync(join(tmpdir(), 'old-app-'));
cpSync('examples/old-app', app, { recursive: true });
execSync('npm ci --no-audit --no-fund --ignore-scripts', { cwd: app, stdio: 'pipe' });
const command = ['audit', '--', 'npm', 'test'];
const { stderr } = spawnSync(process.execPath, [resolve('dist/cli.js'), ...command], {
  cwd: app,
  env: { ...process.env, FORCE_COLOR: '1', COLUMNS },
  encoding: 'utf8',
});
rmSync(app, { recursive: true });

// What the application itself prints comes first, and is left out.
const lines = stderr.trimEnd().split('\n');
const audit = lines.slice(lines.findIndex((line) => line.includes('Stops working')));
const rows = [`$ npx tswarn ${command.join(' ')}`, '', ...audit].flatMap((line) => wrap(cellsOf(line)));
const [width, height] = [Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN, rows.length * LINE_HEIGHT + 2 * MARGIN];
writeFileSync(
  'docs/audit.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13">
<title>What tswarn audit prints</title>
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
${rows.map(drawRow).join('\n')}
</svg>
`,
);

function cellsOf(line) {
  return `0m${line}`.split('\x1b[').flatMap((part) => {
    const [, code, text] = /^(\d+)m(.*)$/.exec(part);
    return [...text].map((character) => ({ character, colour: COLOURS[code] ?? COLOURS[0] }));
  });
}

function wrap(cells) {
  return cells.length <= COLUMNS ? [cells] : [cells.slice(0, COLUMNS), ...wrap(cells.slice(COLUMNS))];
}

function drawRow(cells, index) {
  const spans = cells.map(({ character, colour }, at) => {
    const opening = colour === cells[at - 1]?.colour ? '' : `<tspan fill="${colour}">`;
    const closing = colour === cells[at + 1]?.colour ? '' : '</tspan>';
    return `${opening}${{ '<': '&lt;', '>': '&gt;', '&': '&amp;' }[character] ?? character}${closing}`;
  });
  return `<text x="${MARGIN}" y="${MARGIN + 13 + index * LINE_HEIGHT}" xml:space="preserve">${spans.join('')}</text>`;
}
