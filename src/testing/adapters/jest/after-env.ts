// The first of `setupFilesAfterEnv`. jest-circus is installed by then.

import { sharedCore } from '../../../base/runtime/shared-core.js';
import { addToWarn } from '../to-warn.js';
import { followEvents, type Handler } from './by-events.js';
import { type CircusState, followHooks } from './by-hooks.js';
import { unsupportedJest } from './supported.js';

const api = require('@jest/globals');
const file: string = api.expect.getState().testPath;
const handlers: Handler[] | undefined = Reflect.get(globalThis, Symbol.for('EVENT_HANDLERS'));
const stateKey = Object.getOwnPropertySymbols(globalThis).find(
  ({ description }) => description === 'JEST_STATE_SYMBOL',
);
const state: CircusState | undefined = stateKey && Reflect.get(globalThis, stateKey);

addToWarn(api.expect, sharedCore().attachRunner());

if (Array.isArray(handlers)) followEvents(handlers, file);
else if (state !== undefined && 'maxConcurrency' in state) followHooks(state, file, api);
else throw unsupportedJest('Its tests do not run in a version of jest-circus that tswarn knows.');
