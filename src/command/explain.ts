import { resolve } from 'node:path';
import {
  type Deprecation,
  isEnded,
  MAJORS,
  NEWEST_MAJOR,
  STATES,
  seesEachUse,
  stateOn,
} from '../base/deprecations/deprecation.js';
import { adviceOf, deprecationOf } from '../base/deprecations/look-up.js';
import { fromRoot } from '../base/packages/paths.js';
import { setProjectRoot } from '../base/runtime/root.js';
import { escapeRegExp, shellWord } from '../base/text/escape.js';
import { printable, quote } from '../base/text/printable.js';
import { sentence } from '../base/text/wording.js';
import { decide } from '../core/decide/decide.js';
import { inForce } from '../core/decide/in-force.js';
import { matches, whyNot } from '../core/rules/match.js';
import type { ParsedRule } from '../core/rules/rule.js';
import { RuleList } from '../core/rules/rule-list.js';
import { processScope } from '../core/scope/scope.js';
import { EMIT_WARNING } from '../core/sources/emit-warning.js';
import { builtInName } from '../core/warning/built-in-names.js';
import { defineWarning } from '../core/warning/categories.js';
import { Emission } from '../core/warning/emission.js';
import { isNodeCode, kindOf } from '../core/warning/kind.js';
import { type Frame, frameAt } from '../core/warning/stack/frames.js';
import { type Command, type CommandLine, misuse } from './command.js';
import { columns } from './help.js';
import { RULE_FLAGS, settingsFrom } from './setting-flags.js';

const EFFECTS: Record<ParsedRule['action'], string> = {
  error: 'it is thrown as an error',
  ignore: 'it is ignored',
  always: 'it is shown every time',
  default: 'it is shown once for each line',
  module: 'it is shown once for each file',
  once: 'it is shown once',
  first: 'it is shown once for each blamed line, whatever its text',
};

const MAX_SUGGESTED_LENGTH = 80;

export const explain: Command = {
  name: 'explain',
  operands: 'code',
  summary: 'describe a Node deprecation code, show which rule decides a warning, and how to silence it',
  flags: {
    category: { value: 'type', help: "the warning's type, such as DeprecationWarning" },
    code: { value: 'code', help: 'its code, such as DEP0005' },
    message: { value: 'text', help: 'its text' },
    module: { value: 'where', help: 'its package, or its file with an optional :line' },
    ...RULE_FLAGS,
  },
  examples: [
    'tswarn explain DEP0169',
    'tswarn explain --code DEP0005 --module ./src/legacy.js:12',
    'tswarn explain --category FastifyWarning --code FSTDEP022 --module fastify',
  ],
  execute,
};

function execute({ flags, operands }: CommandLine): number {
  if (operands.length > 1) throw misuse(explain, `unexpected ${quote(operands[1])}`, 'explain takes one code.');
  const operand = operands[0]?.replace(/^dep(\d{1,4})$/i, (_, digits: string) => `DEP${digits.padStart(4, '0')}`);
  const { category, code = operand, message, module } = flags as Record<string, string | undefined>;
  if (!(category || code || message || module)) {
    throw misuse(
      explain,
      'explain needs a warning',
      'Nothing describes one.',
      'Give a code, or --category, --code, --message or --module.',
    );
  }
  const { root, rules, categories, notices } = settingsFrom(flags);
  setProjectRoot(root);
  for (const [name, parent] of categories) defineWarning(name, parent);

  const type = category
    ? (builtInName(category) ?? category)
    : /^DEP(?![a-z])|^DEPRECAT/i.test(code ?? '')
      ? 'DeprecationWarning'
      : 'Warning';
  const { frames, field } = readModule(module, root);
  const subject = new Emission(EMIT_WARNING, kindOf(type, code), message ?? '', undefined, { frames });
  inForce.rules = new RuleList(rules);
  const { outcome, rule: winner } = decide(subject, processScope);

  const rows = rules.map((rule) => {
    const verdict = rule === winner ? 'wins' : matches(rule, subject) ? 'matches' : 'no match';
    const miss = whyNot(rule, subject);
    const origin = `${fromRoot(rule.source, root)}${rule.reason === undefined ? '' : ` (${rule.reason})`}${miss === undefined ? '' : `: ${miss}`}`;
    return [rule === winner ? '>' : ' ', verdict, printable(rule.text), printable(origin)];
  });
  const suggestion = [
    'ignore',
    messageField(code ? undefined : message),
    quoteIfNeeded(code ?? (category && type)),
    field,
  ]
    .join(':')
    .replace(/(?<!:):+$/, '');
  const blocks = [
    printable(`${subject.kind}${message ? `: ${message}` : ''}${module ? ` (in ${module})` : ''}`),
    ...describeCode(code),
    rules.length === 0 ? 'There are no rules.' : `Rules, weakest first:\n${columns(rows)}`,
    outcome === 'ignored'
      ? 'A flag in NODE_OPTIONS names it, which beats these rules: Node keeps it silent.'
      : winner === undefined
        ? 'No rule matches, so Node decides.'
        : `${printable(winner.text)} wins: ${EFFECTS[winner.action]}.`,
    `To silence just this warning, add this rule last:\n  ${printable(suggestion)}\nFor one run: -W ${printable(shellWord(suggestion))}`,
    ...notices.map((notice) => `TswarnWarning: ${notice}`),
  ];
  process.stdout.write(`${blocks.join('\n\n')}\n`);
  return 0;
}

function describeCode(code: string | undefined): string[] {
  const row = deprecationOf(code?.toUpperCase());
  if (row === undefined)
    return isNodeCode(code)
      ? [`tswarn has no information about ${code}. See https://nodejs.org/api/deprecations.html#${code}`]
      : [];
  const measured = MAJORS.map((major) => [`Node ${major}`, STATES[stateOn(row, major)]]);
  const later = isEnded(stateOn(row, NEWEST_MAJOR)) ? [] : [[`Node ${NEWEST_MAJOR + 1}`, 'is not known']];
  const states = columns([...measured, ...later]);
  const lines = [
    sentence(adviceOf(row)),
    ...(row.codemod === undefined ? [] : [`For your own code: npx codemod ${row.codemod}`]),
    describeProbes(row),
  ];
  return [`${row.api}\n${states}`, lines.join('\n')];
}

function describeProbes(row: Deprecation): string {
  if (seesEachUse(row)) return 'With --every-call or --target-node, tswarn sees each line that uses it.';
  return `tswarn sees it only where Node warns of it${row.probes === undefined ? '' : ', or an ES module imports it by name'}.`;
}

/** Builds a fake stack for the `--module` flag, and the `module:lineno` part of a rule that matches it. */
function readModule(module: string | undefined, root: string): { frames: Frame[]; field: string } {
  const [, name = '', line] = /^(.*?)(?::(\d+))?(?::\d+)?$/s.exec(module?.replaceAll('\\', '/') ?? '') ?? [];
  const isFile = name[0] !== '@' && (name.includes('/') || /\.[cm]?[jt]sx?$/.test(name));
  const standIn = name === '@app' ? 'index.js' : `node_modules/${name === '@deps' ? 'any' : name}/index.js`;
  const filename = resolve(root, isFile ? name : standIn);
  const frames =
    name === '' ? [] : [{ ...frameAt({ name: filename, line: Number(line ?? 0), column: 1 }), isTopLevel: false }];
  const path = `./${fromRoot(filename, root)}`;
  return { frames, field: `${isFile ? (/[:,]/.test(path) ? `"${path}"` : path) : name}:${line ?? ''}` };
}

/** A category ends at a colon or a comma, and may not hold a space or a bracket, unless it is in quotes. */
function quoteIfNeeded(category = ''): string {
  return /^[\w-]*$/.test(category) ? category : `"${category}"`;
}

/**
 * Returns the start of the text as a rule's message field, written so that it means the same wherever rules are
 * accepted.
 */
function messageField(message: string | undefined): string {
  const [line = ''] = (message ?? '').trim().split(/\p{Cc}/u);
  const start = line.slice(0, MAX_SUGGESTED_LENGTH);
  if (start === '' || /^[\w -]+$/.test(start)) return start.trim();
  return start.includes('"') ? `/${escapeRegExp(start)}/` : `"${start}"`;
}
