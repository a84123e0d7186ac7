import type { Location } from './stack-text.js';

/** As much of a call site as the stack formatters of Jest, Vitest and source-map-support need to map one. */
export class WrittenCallSite {
  constructor(
    readonly location: Location,
    readonly functionName: string,
  ) {}

  getFileName(): string {
    return this.location.name;
  }

  getScriptNameOrSourceURL(): string {
    return this.location.name;
  }

  getLineNumber(): number {
    return this.location.line;
  }

  getColumnNumber(): number {
    return this.location.column;
  }

  getFunctionName(): string {
    return this.functionName;
  }

  isToplevel(): boolean {
    return true;
  }

  toString(): string {
    return `${this.location.name}:${this.location.line}:${this.location.column}`;
  }
}

for (const name of [
  'isNative',
  'isEval',
  'isConstructor',
  'isAsync',
  'getTypeName',
  'getMethodName',
  'getEvalOrigin',
]) {
  Reflect.set(WrittenCallSite.prototype, name, () => undefined);
}
