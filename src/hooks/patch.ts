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

/** Without this, `import { emitWarning } from 'node:process'` would keep the old function. */
export function updateNamedImports(): void {
  // Loading `node:module` is a tenth of the preload's time, and outside a bundle `module` knows its class.
  const own = module.constructor as Partial<typeof import('node:module')>;
  (own.syncBuiltinESMExports ?? process.getBuiltinModule('node:module').syncBuiltinESMExports)();
}
