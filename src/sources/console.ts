import { format, stripVTControlCharacters } from 'node:util';
import { type ConsoleOptions, inForce, putInForce } from '../decide/in-force.js';
import { isIgnoredKind } from '../decide/shortcut.js';
import { noteFault } from '../deliver/faults.js';
import { isInRoute, route, warningChannel } from '../deliver/route.js';
import { currentConsoles, hookConsole, hookRunnerConsoles, type Method } from '../hooks/console-methods.js';
import { type Undo, undoAll } from '../hooks/patch.js';
import { Guard } from '../runtime/guard.js';
import { type Callable, shared } from '../runtime/shared-state.js';
import { receivingScope } from '../scope/context.js';
import type { Scope } from '../scope/scope.js';
import { Emission } from '../warning/emission.js';
import { type Kind, kindOf } from '../warning/kind.js';
import type { Source } from '../warning/source.js';
import { reactOwnerFrames } from './react-owner.js';
import { runsOwnCode } from './runs-own-code.js';

/** Calls of `console.warn` and `console.error`. A throw from one would break React's rendering, for a start. */
const CONSOLE: Source = {
  frames: { calledThrough: () => undefined, mayArriveLate: false },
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

const CLASSES = { warn: 'ConsoleWarning', error: 'ConsoleError' };
const STACK_START = /\s*\n[ \t]+(?:at|in) (?=\S)/;

const reprinting = new Guard();

export function watchConsole(options: ConsoleOptions): Undo {
  const undo = undoAll([
    putInForce('console', options),
    hookRunnerConsoles((console) => hookConsole(console, onCall)),
    ...hookConsole(globalThis.console, onCall),
  ]);
  hookConsolesIfWanted();
  return undo;
}

/** Hooks the current consoles, for when a test runner may have put another console in place. */
export function hookConsolesIfWanted(): void {
  // No undo is kept, since it would hold on to each test file's sandbox.
  if (inForce.console !== undefined) for (const console of currentConsoles()) hookConsole(console, onCall);
}

export function takeConsoleIn(scope: Scope): void {
  scope.takesConsole = true;
  for (const console of currentConsoles()) hookConsole(console, onCall);
}

function onCall(method: Method, args: unknown[], callee: Callable): boolean {
  // What Node, a listener or a `show` prints of a warning is no new one.
  if (shared.passing !== undefined || isInRoute() || reprinting.isEntered) return true;
  const scope = receivingScope();
  const isAsked = inForce.console?.methods.includes(method) === true;
  if (!isAsked && !isTakenIn(scope)) return true;
  const kind = kindOf(CLASSES[method], undefined);
  if (!warningChannel.hasSubscribers && isIgnoredKind(kind)) return false;

  // An argument that cannot be formatted makes this throw, as the console itself would.
  const text = format(...args);
  try {
    const emission = readCall(kind, args, text, callee);
    if (args.some((arg) => runsOwnCode(arg))) args.splice(0, Infinity, '%s', text);
    // A run will need the stack, which is cheaper to take here, under fewer frames.
    if (inForce.collector !== undefined) void emission.origin;
    if (inForce.console?.isForPackagesOnly && !isTakenIn(scope) && !isNoticeOfPackage(emission)) return true;
    const delivery = route(emission, scope);
    return delivery === 'print' || delivery === 'listeners' || delivery === 'collected';
  } catch (error) {
    noteFault(error);
    return true;
  }
}

/** A blank line, with which some set their notices off, says nothing to act on. */
function isNoticeOfPackage({ message, origin }: Emission): boolean {
  return origin.raiser !== undefined && message.trim() !== '';
}

function isTakenIn(innermost: Scope): boolean {
  for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.parent)
    if (scope.takesConsole) return true;
  return false;
}

function readCall(kind: Kind, args: unknown[], formatted: string, callee: Callable): Emission {
  const text = withoutColour(formatted);
  const stackStart = text.search(STACK_START);
  const message = stackStart < 0 ? text : text.slice(0, stackStart);
  return new Emission(CONSOLE, kind, message, callee, {
    detail: stackStart < 0 ? undefined : text.slice(stackStart).replace(/^\s*\n/, ''),
    identityText: formatWithWords(args),
    component: firstComponent(args),
    // React's call stack is right for this one alone.
    ownerFrames: message.includes('act(') ? undefined : reactOwnerFrames,
  });
}

/** `'Invalid prop %s'` is one warning whatever the prop, but `'Warning: %s'` says nothing by itself. */
function formatWithWords([first, ...rest]: unknown[]): string | undefined {
  if (typeof first !== 'string' || rest.length === 0 || !/%[sdifjoO]/.test(first)) return undefined;
  const text = withoutColour(first);
  return /[a-z]{2}/i.test(text.replace(/%\w|\[[^\]]*\]|\b(warn(ing)?|error|deprecat\w+)\b/gi, '')) ? text : undefined;
}

/** React and Vue pass the trace as arguments of its own. A DOM element's name starts in lower case. */
function firstComponent([, ...rest]: unknown[]): string | undefined {
  const trace = rest.filter((arg) => typeof arg === 'string' && /^\s*(at|in) \S/.test(arg)).join('\n');
  return /^\s*(?:at|in) <?([A-Z_$][\w$.]*)/m.exec(trace)?.[1];
}

function withoutColour(text: string): string {
  return text.includes('\x1b') ? stripVTControlCharacters(text) : text;
}

function printLate({ kind, message, options: { detail } }: Emission): void {
  const method = kind.name === CLASSES.error ? 'error' : 'warn';
  reprinting.run(() =>
    currentConsoles()
      .at(-1)
      ?.[method]('%s', detail === undefined ? message : `${message}\n${detail}`),
  );
}
