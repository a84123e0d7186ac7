const ARGUMENTS_PER_KILOBYTE = 128;
const KILOBYTES_FOR_REGEXES = 12;

/** Reused, since allocating it takes as long as the call does. */
const filler: undefined[] = [];

/**
 * Whether this much of the call stack is free. Node has no API for that, so it tries a call with many 8-byte arguments.
 */
export function hasStackRoom(kilobytes: number): boolean {
  try {
    filler.length = kilobytes * ARGUMENTS_PER_KILOBYTE;
    Reflect.apply(Function.prototype, undefined, filler);
    return true;
  } catch {
    return false;
  }
}

/** V8 compiles a regex when it is used, and on Node 20 aborts the whole process if the stack overflows meanwhile. */
export function assertRoomForRegexes(): void {
  if (!hasStackRoom(KILOBYTES_FOR_REGEXES)) throw new RangeError('It came at the limit of the call stack');
}
