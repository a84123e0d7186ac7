// Draws docs/summary.svg from a real run. `npm run picture` renews it.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const COLUMNS = 112;
const [CELL_WIDTH, LINE_HEIGHT, MARGIN] = [7.83, 18, 16];
const COLOURS = { 0: '#e6edf3', 2: '#8b949e', 33: '#e3b341', 36: '#56d4dd' };

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const command = ['run', '--', 'node', 'examples/app/server.js'];
const { stderr } = spawnSync(process.execPath, ['dist/cli.js', ...command], {
  env: { ...process.env, FORCE_COLOR: '1' },
  encoding: 'utf8',
});

const rows = `$ npx tswarn ${command.join(' ')}\n${stderr.trimEnd()}`
  .split('\n')
  .flatMap((line) => wrap(cellsOf(line)));
const [width, height] = [Math.ceil(COLUMNS * CELL_WIDTH) + 2 * MARGIN, rows.length * LINE_HEIGHT + 2 * MARGIN];
writeFileSync(
  'docs/summary.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13">
<title>The summary that tswarn prints</title>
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
