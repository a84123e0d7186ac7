// The first of `setupFilesAfterEnv`, by when jest-circus is there.

import { sharedCore } from '../../../base/runtime/shared-core.js';
import { missingInternal } from '../missing-internal.js';
import { addToWarn } from '../to-warn.js';
import { followEvents, type Handler } from './by-events.js';
import { type CircusState, followHooks } from './by-hooks.js';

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
else throw missingInternal('Jest', 'jest-circus of version 29 or later', 'Jest 29 or 30 with its default testRunner');
