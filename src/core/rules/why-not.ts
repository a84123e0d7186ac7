import { nearMiss } from '../../base/text/near-miss.js';
import { matches, type Subject } from './match.js';
import type { ParsedRule } from './rule.js';

/** Why a rule that is near to a warning does not match it. Near is one field off, with another that does match. */
export function whyNot(rule: ParsedRule, subject: Subject): string | undefined {
  const open = { message: undefined, category: undefined, code: undefined, module: undefined, lineno: 0 };
  const fields = (Object.keys(open) as (keyof typeof open)[]).filter((field) => rule[field] !== open[field]);
  const [miss, ...others] = fields.filter((field) => !matches({ ...rule, ...open, [field]: rule[field] }, subject));
  if (miss === undefined || others.length > 0) return undefined;

  const { kind, message, origin } = subject;
  if (
    miss === 'message' &&
    rule.message?.some(({ source, flags }) => new RegExp(source, flags.replace('y', '')).test(message))
  ) {
    return 'its text is in the message, but not at the start. Begin with the first words, or write /.*text/';
  }
  const name =
    miss === 'code' ? rule.code : miss === 'category' && typeof rule.category === 'string' ? rule.category : undefined;
  const meant = name && nearMiss(name, [...kind.names, kind.code ?? '']);
  if (meant) return `it names ${name}, and the warning has ${meant}`;
  if (fields.length === 1 && !(miss === 'module' && rule.module?.type !== 'name')) return undefined;

  const where =
    origin.site === undefined ? 'no --module was given' : `the warning is in ${origin.site.package ?? 'the project'}`;
  return {
    message: message === '' ? 'it has a text, and no --message was given' : 'only its text differs',
    category: `only its category differs: the warning is a ${kind.names.join(', under ')}`,
    code: `only its code differs: the warning has ${kind.code ?? 'none'}`,
    module: `only its module differs: ${where}`,
    lineno: `only its line differs: the warning is at line ${origin.site?.lineno || 'unknown'}`,
  }[miss];
}
