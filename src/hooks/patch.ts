export type Undo = () => void;

/** Replaces a property. The undo leaves a later patch by someone else in place, and is safe to call twice. */
export function patch(target: object, key: string, value: unknown): Undo {
  const before = Object.getOwnPropertyDescriptor(target, key);
  Reflect.defineProperty(target, key, { value, configurable: true, writable: true, enumerable: before?.enumerable });
  return () => {
    if (Reflect.get(target, key) !== value) return;
    if (before === undefined) Reflect.deleteProperty(target, key);
    else Reflect.defineProperty(target, key, before);
  };
}
