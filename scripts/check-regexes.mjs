// Checks that no regular expression in src/, or in the folder given, takes more than linear time on any input.
// A pattern that is polynomial passes only below a comment `// Bounded input: <what limits its length>`.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from '@babel/parser';
import { check } from 'recheck';
import { analyse } from 'scslre';

const BOUNDED = '// Bounded input: ';
/** Stands for text that is known only at run time, such as an escaped file name. */
const UNKNOWN_TEXT = 'text';

/**
 * recheck proves small patterns with an automaton, and fuzzes the rest. It counts steps here, with a fixed seed and
 * no timers for its stages, so that a busy machine gets the same result. The overall timeout only stops a pattern that
 * is too complex to analyse, such as one with `.{0,2000}`, and fails it.
 */
const RECHECK_OPTIONS = {
  randomSeed: 1,
  timeout: 30_000,
  seedingTimeout: null,
  incubationTimeout: null,
  attackTimeout: null,
  maxNFASize: 3000,
  maxIteration: 2,
  maxInitialGenerationSize: 100,
  maxGeneStringSize: 1000,
  maxAttackStringSize: 30_000,
  attackLimit: 20_000_000,
};

const folder = process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url));
const files = readdirSync(folder, { recursive: true })
  .map((name) => name.replaceAll('\\', '/'))
  .filter((name) => name.endsWith('.ts'));

for (const file of files.sort()) {
  const code = readFileSync(join(folder, file), 'utf8');
  const lines = code.split('\n');
  for (const { source, flags, line } of regexesIn(code)) {
    const problem = await problemOf(source, flags);
    if (problem === undefined || (problem.isPolynomial && lines[line - 2]?.includes(BOUNDED))) continue;
    console.error(`${file}:${line}: /${source}/${flags}\n  ${problem.text}`);
    process.exitCode = 1;
  }
}
if (process.exitCode) {
  console.error(`Rewrite each pattern, or limit its input and say how in a comment above it: ${BOUNDED}…`);
}

/** scslre looks only for the common mistakes, but it also finds them where recheck has to rely on fuzzing. */
async function problemOf(source, flags) {
  const { status, complexity, attack, error } = await check(source, flags, RECHECK_OPTIONS);
  if (status === 'unknown') return { text: `could not be checked: ${error.message ?? error.kind}` };
  if (status === 'vulnerable') {
    return { text: `${complexity.summary} on ${attack.pattern}`, isPolynomial: complexity.type === 'polynomial' };
  }
  const [report] = analyse({ source, flags }).reports;
  if (report === undefined) return undefined;
  const text = `${report.exponential ? 'exponential' : 'polynomial'} on repeats of ${report.character.literal.source}`;
  return { text, isPolynomial: !report.exponential };
}

/** The regex literals of a file, and its calls of `new RegExp()` with the file's constants filled in. */
function regexesIn(code) {
  const nodes = [...descendantsOf(parse(code, { sourceType: 'module', plugins: ['typescript'] }).program)];
  const constants = new Map(
    nodes.filter(({ type }) => type === 'VariableDeclarator').map(({ id, init }) => [id.name, init]),
  );
  return nodes.flatMap((node) => {
    const { line } = node.loc.start;
    if (node.type === 'RegExpLiteral') return { source: node.pattern, flags: node.flags, line };
    if (node.callee?.name !== 'RegExp') return [];
    const [source, flags] = node.arguments.map((argument) => textOf(argument, constants));
    return { source, flags: flags === undefined || flags.includes(UNKNOWN_TEXT) ? '' : flags, line };
  });
}

function* descendantsOf(node) {
  yield node;
  for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') yield* descendantsOf(child);
}

function textOf(node, constants) {
  const fill = ({ quasis, expressions }, form) =>
    String.raw({ raw: quasis.map(({ value }) => value[form]) }, ...expressions.map((each) => textOf(each, constants)));
  switch (node?.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
      return String(node.value);
    case 'RegExpLiteral':
      return node.pattern;
    case 'TemplateLiteral':
      return fill(node, 'cooked');
    case 'TaggedTemplateExpression':
      return fill(node.quasi, 'raw');
    case 'Identifier':
      return textOf(constants.get(node.name), constants);
    case 'MemberExpression':
      return node.property.name === 'source' ? textOf(node.object, constants) : UNKNOWN_TEXT;
    case 'BinaryExpression':
      return textOf(node.left, constants) + textOf(node.right, constants);
    default:
      return UNKNOWN_TEXT;
  }
}
