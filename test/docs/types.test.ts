import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@babel/parser';
import { PAGES, read } from '../support/pages';
import { assertCode, copyTree, Project, REPOSITORY, tool } from '../support/project';

const TYPES = join(REPOSITORY, 'dist/types');

describe('the built declarations', () => {
  it('compile every ts and js example of the docs', async () => {
    const examples = PAGES.flatMap((page) =>
      [...read(page).matchAll(/```(js|ts)\n(.*?)```/gs)].map(([, language, code], index) => {
        const format = /require\(|exports\b/.test(code) ? 'c' : 'm';
        return [`examples/${page.replace(/\W/g, '-')}-${index + 1}.${format}${language}`, code];
      }),
    );
    assert.ok(examples.length >= 40, `Only ${examples.length} examples were found.`);
    const project = Project.from('types/docs', {
      ...Object.fromEntries(examples),
      'examples/main.js': 'exports.a = 1;',
    });
    copyTree(TYPES, project.path('node_modules/tswarn/dist/types'));
    assertCode(await project.node([tool('typescript', 'bin/tsc')]), 0);
  });

  it('document every export, overload, parameter, result and member', () => {
    const files = readdirSync(TYPES, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
    const gaps = files.flatMap((file) => {
      const { program } = parse(readFileSync(join(TYPES, file), 'utf8'), {
        sourceType: 'module',
        plugins: [['typescript', { dts: true }]],
      });
      return program.body
        .filter((node) => node.type === 'ExportNamedDeclaration' && node.declaration)
        .flatMap((node) => gapsIn(node.declaration, node))
        .map((gap) => `${file}: ${gap}`);
    });
    assert.ok(files.length >= 10);
    assert.deepEqual(gaps, []);
  });
});

/** What the JSDoc before `commented` leaves out of a declaration, and the same for its members. */
function gapsIn(node, commented = node) {
  const name = (node.id ?? node.key)?.name ?? node.type;
  const doc = commented.leadingComments?.findLast(({ type }) => type === 'CommentBlock')?.value;
  if (doc === undefined) return [`${name} has no JSDoc`];
  const parameters = (node.params ?? node.parameters ?? []).map((each) => (each.argument ?? each).name ?? '');
  const result = node.type.match(/Function|Method/) && node.kind !== 'get' && (node.returnType ?? node.typeAnnotation);
  const tags = [
    ...parameters.map((parameter) => `@param ${parameter} `),
    ...(result && result.typeAnnotation.type !== 'TSVoidKeyword' ? ['@returns '] : []),
  ];
  return [
    ...tags.filter((tag) => !doc.includes(tag)).map((tag) => `${name} lacks ${tag}`),
    ...(node.body?.body ?? []).flatMap((member) => gapsIn(member)),
  ];
}
