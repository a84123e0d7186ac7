import { format } from 'node:util';
import { isChainToTool, runningTool } from '../../base/packages/tool.js';
import { CONSOLE_METHODS, type ConsoleMethod } from '../../base/runtime/console-method.js';
import { attempt } from '../../base/runtime/debug.js';
import { Guard } from '../../base/runtime/guard.js';
import { shared } from '../../base/runtime/shared-state.js';
import { assertRoomForRegexes } from '../../base/runtime/stack-room.js';
import { withoutColour } from '../../base/text/colour.js';
import { isConsoleMethodForAudit } from '../decide/audit.js';
import { type ConsoleOptions, inForce, putInForce } from '../decide/in-force.js';
import { isIgnoredKind } from '../decide/shortcut.js';
import { noteFault } from '../deliver/faults.js';
import { isInRoute, route, warningChannel } from '../deliver/route.js';
import {
  type ConsoleCall,
  currentConsoles,
  hookConsole,
  hookRunnerConsoles,
  hookStderrWrites,
} from '../hooks/console-methods.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { receivingScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { Emission } from '../warning/emission.js';
import { type Kind, kindOf } from '../warning/kind.js';
import type { Source } from '../warning/source.js';
import { liveFrames } from '../warning/stack/frames.js';
import { componentOf } from './components.js';
import { runsOwnCode } from './runs-own-code.js';

/** Console calls as a source of warnings. They never throw, since that would break callers such as React's renderer. */
const CONSOLE: Source = {
  flags: { coverSubclasses: false, throwDeprecation: false },
  mayThrow: false,
  printsItself: true,
  isForeign: false,
  defaultAction: () => 'always',
  // The console hook prints during the call. These two print a warning that a recorder held back and released later.
  print: printLate,
  notifyListeners: printLate,
  silence() {},
};

/** A deprecation notice that a package writes to stderr, or through a console method that the settings do not list. */
const NOTICE: Source = { ...CONSOLE, isAdvisory: true };
const DEPRECATION = /deprecat/i;
const STACK_START = /\n[ \t]+(?:at|in) (?=\S)/;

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

/** Hooks the current consoles again, since a test runner may have replaced the global console. */
export function hookConsolesIfWanted(): void {
  // The undo functions are dropped, because keeping them would keep each test file's sandbox in memory.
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

/**
 * Whether Node, a listener or a `show` function is printing a warning now. That output must not become a new warning.
 */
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
  const isForAudit = isConsoleMethodForAudit(method) && !isTakenIn(scope, method);
  if (!warningChannel.hasSubscribers && isIgnoredKind(kind)) return isForAudit;

  const start = method === 'assert' ? 1 : 0;
  const words = args.slice(start);
  // An argument that cannot be formatted makes this throw, as the console itself would.
  const text = format(...words);
  try {
    assertRoomForRegexes();
    const emission = readCall(CONSOLE, kind, { ...call, args: words }, text || (start ? 'Assertion failed' : ''));
    if (words.some((arg) => runsOwnCode(arg))) args.splice(start, Infinity, '%s', text);
    // A run needs the stack later. Capturing it here is cheaper, because fewer of tswarn's frames are on it.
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
    assertRoomForRegexes();
    // Skips writes to stderr that come from the console or from tswarn itself.
    if (liveFrames(call.wrapper ?? callee, 1).some(({ role }) => role !== 'user')) return;
    const text = format(...args);
    const emission = readCall(NOTICE, kindOf('ConsoleWarning', undefined), call, text.trim());
    emission.auditShare = 'only';
    const { emittingPackage, via = [emittingPackage?.name ?? ''] } = emission.origin;
    // A test runner also prints test titles and captured logs, which may contain "deprecated". Those are indented, so a
    // tool's output counts only if it starts with that word.
    const isOfTool = emittingPackage?.name === runningTool()?.name || isChainToTool(via);
    if (emittingPackage !== undefined && (!isOfTool || /^\n*deprecat/i.test(withoutColour(text))))
      route(emission, receivingScope());
  });
}

/** Whether a package logged it. The blank lines that some packages print around a notice are not warnings. */
function isNoticeOfPackage({ message, origin }: Emission): boolean {
  return origin.emittingPackage !== undefined && message.trim() !== '';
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
  const message = stackStart < 0 ? text : text.slice(0, stackStart).trimEnd();
  return new Emission(source, kind, message, callee, {
    detail: stackStart < 0 ? undefined : text.slice(stackStart + 1),
    identityText: formatWithWords(args),
    complaint: errorLineIn(args),
    componentOf: (emittingPackage) => componentOf(args, emittingPackage),
    wrapper,
  });
}

/**
 * Returns the format string if it identifies the warning. `'Invalid prop %s'` does, whatever the prop is. `'Warning:
 * %s'` does not.
 */
function formatWithWords([first, ...rest]: unknown[]): string | undefined {
  if (typeof first !== 'string' || rest.length === 0 || !/%[sdifjoO]/.test(first)) return undefined;
  const text = withoutColour(first);
  return /[a-z]{2}/i.test(text.replace(/%\w|\[[^[\]]*\]|\b(warn(ing)?|error|deprecat\w+)\b/gi, '')) ? text : undefined;
}

/**
 * For a format such as `'Failed %s type: %s'`, which is only a heading, returns the argument that has the actual
 * problem.
 */
function errorLineIn([first, ...rest]: unknown[]): string | undefined {
  const heading = typeof first === 'string' ? /^(.*): (?:%s)+$/s.exec(first)?.[1] : undefined;
  const text = heading === undefined ? undefined : rest[heading.match(/%[sdifjoOc]/g)?.length ?? 0];
  return typeof text === 'string' && /^[A-Z][^ \n]* .*\.$/.test(text) ? text : undefined;
}

function printLate({ kind, message, options: { detail } }: Emission): void {
  const method = kind.name === 'ConsoleError' ? 'error' : 'warn';
  reprinting.run(() =>
    currentConsoles()
      .at(-1)
      ?.[method]('%s', detail === undefined ? message : `${message}\n${detail}`),
  );
}
