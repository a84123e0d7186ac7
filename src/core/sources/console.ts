import { format, stripVTControlCharacters } from 'node:util';
import { isWayToTool, runningTool } from '../../base/packages/tool.js';
import { CONSOLE_METHODS, type ConsoleMethod } from '../../base/runtime/console-method.js';
import { attempt } from '../../base/runtime/debug.js';
import { Guard } from '../../base/runtime/guard.js';
import { shared } from '../../base/runtime/shared-state.js';
import { type ConsoleOptions, inForce, putInForce } from '../decide/in-force.js';
import { isIgnoredKind } from '../decide/shortcut.js';
import { noteFault } from '../deliver/faults.js';
import { isInRoute, route, warningChannel } from '../deliver/route.js';
import { type ConsoleCall, currentConsoles, hookConsole, hookRunnerConsoles } from '../hooks/console-methods.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { hookStderrWrites } from '../hooks/stderr-writes.js';
import { receivingScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { Emission } from '../warning/emission.js';
import { type Kind, kindOf } from '../warning/kind.js';
import type { Source } from '../warning/source.js';
import { liveFrames } from '../warning/stack/frames.js';
import { componentOf } from './components.js';
import { runsOwnCode } from './runs-own-code.js';

/** Calls of the console. A throw from one would break React's rendering, for a start. */
const CONSOLE: Source = {
  flags: { coverSubclasses: false, throwDeprecation: false },
  mayThrow: false,
  printsItself: true,
  isForeign: false,
  defaultAction: () => 'always',
  // The hook prints while the call is running. These are for one that a recorder has held back, and then passes on.
  print: printLate,
  tellListeners: printLate,
  silence() {},
};

/** What a package says of a deprecation past the methods that were asked for. */
const NOTICE: Source = { ...CONSOLE, isAdvisory: true };
const DEPRECATION = /deprecat/i;
const STACK_START = /\s*\n[ \t]+(?:at|in) (?=\S)/;

const reprinting = new Guard();

export function watchConsole(options: ConsoleOptions): Undo {
  const undos = [putInForce('console', options), hookRunnerConsoles(hook), ...hook(globalThis.console)];
  if (options.readsNotices) {
    undos.push(
      hookStderrWrites((text, callee, wrapper) => isOwnOutput() || readNotice({ args: [text], callee, wrapper })),
    );
  }
  hookConsolesIfWanted();
  return undoAll(undos);
}

/** Hooks the current consoles, for when a test runner may have put another console in place. */
export function hookConsolesIfWanted(): void {
  // No undo is kept, since it would hold on to each test file's sandbox.
  if (inForce.console !== undefined) currentConsoles().forEach(hook);
}

export function takeConsoleIn(scope: Scope): void {
  scope.takesConsole = true;
  currentConsoles().forEach(hook);
}

function hook(console: Console): Undo[] {
  const { methods = [], readsNotices } = inForce.console ?? {};
  return hookConsole(console, readsNotices ? CONSOLE_METHODS : methods, onCall);
}

/** What Node, a listener or a `show` prints of a warning is no new one. */
function isOwnOutput(): boolean {
  return shared.passing !== undefined || isInRoute() || reprinting.isEntered;
}

function onCall(call: ConsoleCall): boolean {
  const { method, args } = call;
  if (isOwnOutput() || (method === 'assert' && args[0])) return true;
  const scope = receivingScope();
  if (!inForce.console?.methods.includes(method) && !isTakenIn(scope, method)) {
    if (inForce.console?.readsNotices) readNotice(call);
    return true;
  }
  const kind = kindOf(method === 'error' ? 'ConsoleError' : 'ConsoleWarning', undefined);
  const isForAudit = inForce.audit?.asked.methods.includes(method) === false && !isTakenIn(scope, method);
  if (!warningChannel.hasSubscribers && isIgnoredKind(kind)) return isForAudit;

  const start = method === 'assert' ? 1 : 0;
  const words = args.slice(start);
  // An argument that cannot be formatted makes this throw, as the console itself would.
  const text = format(...words);
  try {
    const emission = readCall(CONSOLE, kind, { ...call, args: words }, text || (start ? 'Assertion failed' : ''));
    if (words.some((arg) => runsOwnCode(arg))) args.splice(start, Infinity, '%s', text);
    // A run will need the stack, which is cheaper to take here, under fewer frames.
    if (inForce.collector !== undefined) void emission.origin;
    if (inForce.console?.isForPackagesOnly && !isTakenIn(scope, method) && !isNoticeOfPackage(emission)) return true;
    if (isForAudit) emission.auditShare = 'only';
    const delivery = route(emission, scope);
    return isForAudit || delivery === 'print' || delivery === 'listeners' || delivery === 'collected';
  } catch (error) {
    noteFault(error);
    return true;
  }
}

function readNotice(call: Omit<ConsoleCall, 'method'>): void {
  const { args, callee } = call;
  if (!args.some((arg) => typeof arg === 'string' && DEPRECATION.test(arg)) || args.some((arg) => runsOwnCode(arg)))
    return;
  attempt('read a notice', () => {
    // The console and tswarn itself write to stderr too.
    if (liveFrames(call.wrapper ?? callee, 1).some(({ role }) => role !== 'user')) return;
    const text = format(...args);
    const emission = readCall(NOTICE, kindOf('ConsoleWarning', undefined), call, text.trim());
    emission.auditShare = 'only';
    const { raiser, via = [raiser?.name ?? ''] } = emission.origin;
    // A runner prints the titles of tests, and what they have logged, but never at the margin.
    const isOfTool = raiser?.name === runningTool()?.name || isWayToTool(via);
    if (raiser !== undefined && (!isOfTool || /^\n*deprecat/i.test(withoutColour(text))))
      route(emission, receivingScope());
  });
}

/** A blank line, with which some set their notices off, says nothing to act on. */
function isNoticeOfPackage({ message, origin }: Emission): boolean {
  return origin.raiser !== undefined && message.trim() !== '';
}

function isTakenIn(innermost: Scope, method: ConsoleMethod): boolean {
  if (method !== 'warn' && method !== 'error') return false;
  for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.parent)
    if (scope.takesConsole) return true;
  return false;
}

function readCall(
  source: Source,
  kind: Kind,
  { args, callee, wrapper }: Omit<ConsoleCall, 'method'>,
  formatted: string,
): Emission {
  const text = withoutColour(formatted);
  const stackStart = text.search(STACK_START);
  const message = stackStart < 0 ? text : text.slice(0, stackStart);
  return new Emission(source, kind, message, callee, {
    detail: stackStart < 0 ? undefined : text.slice(stackStart).replace(/^\s*\n/, ''),
    identityText: formatWithWords(args),
    complaint: complaintIn(args),
    componentOf: (raiser) => componentOf(args, raiser),
    wrapper,
  });
}

/** `'Invalid prop %s'` is one warning whatever the prop, but `'Warning: %s'` says nothing by itself. */
function formatWithWords([first, ...rest]: unknown[]): string | undefined {
  if (typeof first !== 'string' || rest.length === 0 || !/%[sdifjoO]/.test(first)) return undefined;
  const text = withoutColour(first);
  return /[a-z]{2}/i.test(text.replace(/%\w|\[[^\]]*\]|\b(warn(ing)?|error|deprecat\w+)\b/gi, '')) ? text : undefined;
}

/** In `'Failed %s type: %s'` the format is only a heading, and what is wrong comes as a sentence after its colon. */
function complaintIn([first, ...rest]: unknown[]): string | undefined {
  const heading = typeof first === 'string' ? /^(.*): (?:%s)+$/s.exec(first)?.[1] : undefined;
  const text = heading === undefined ? undefined : rest[heading.match(/%[sdifjoOc]/g)?.length ?? 0];
  return typeof text === 'string' && /^[A-Z].* .*\.$/.test(text) ? text : undefined;
}

function withoutColour(text: string): string {
  return text.includes('\x1b') ? stripVTControlCharacters(text) : text;
}

function printLate({ kind, message, options: { detail } }: Emission): void {
  const method = kind.name === 'ConsoleError' ? 'error' : 'warn';
  reprinting.run(() =>
    currentConsoles()
      .at(-1)
      ?.[method]('%s', detail === undefined ? message : `${message}\n${detail}`),
  );
}
