import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { CLI, NODE, REPOSITORY } from './project';

export const read = (page) => readFileSync(join(REPOSITORY, page), 'utf8');
export const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(REPOSITORY, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** The files in a text whose first line is a comment with their name. */
export function filesIn(text) {
  const blocks = text.matchAll(/```\w+\n((?:\/\/|#) (\S+)\n.*?)```/gs);
  return Object.fromEntries(
    [...blocks].map(([, content, name]) => [name, name.includes('.') ? content : withOwnCommand(content)]),
  );
}

/** Each section of a page that has `console` blocks, with its own files and the programs at the top of the page. */
export function transcriptsOf(page) {
  const sections = read(page).split(/^(?=## )/m);
  const programs = Object.entries(filesIn(sections[0])).filter(([name]) => name.endsWith('.js'));
  return sections.flatMap((text) => {
    const steps = [...text.matchAll(/```console\n(.*?)```/gs)]
      .flatMap(([, block]) => block.split(/^\$ /m).slice(1))
      .map((step) => ({ command: step.slice(0, step.indexOf('\n')), shown: step.slice(step.indexOf('\n') + 1) }));
    const files = { ...Object.fromEntries(programs), ...filesIn(text) };
    return steps.length === 0 ? [] : [{ title: /#+ (.*)/.exec(text)[1], files, steps }];
  });
}

const withOwnCommand = (text) => text.replace('npx tswarn', `node ${CLI}`);
const GIT = {
  GIT_CONFIG_GLOBAL: '/dev/null',
  GIT_AUTHOR_NAME: 't',
  GIT_COMMITTER_NAME: 't',
  EMAIL: 't@example.invalid',
};

/** Runs a line of the docs in a shell in which `node` is this Node. */
export function typeIn(project, command, node = NODE, env = {}) {
  const line = withOwnCommand(command);
  return project.start('sh', ['-c', line], {
    env: { PATH: [dirname(node), process.env.PATH].join(delimiter), npm_config_user_agent: 'npm/11', ...GIT, ...env },
  }).ended;
}

/** The parts of `shown` between lines of `…` have to come in that order. */
export function assertShows({ all }, shown) {
  let rest = all;
  for (const part of shown.split(/^…\n/m).map((each) => each.trimEnd())) {
    assert.ok(rest.includes(part), `It does not print:\n${part}\n\nIt prints:\n${all}`);
    rest = rest.slice(rest.indexOf(part) + part.length);
  }
}
