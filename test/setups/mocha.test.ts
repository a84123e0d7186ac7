import { describeScenarios } from '../testing/adapters/scenarios/all';
import { itRetriesAfresh } from '../testing/adapters/scenarios/rounds';

describeScenarios('mocha 9', 'mocha 9 --parallel');

describe('mocha 9', () => itRetriesAfresh('mocha 9'));
