// `preset: 'tswarn'`
import { withTswarn } from './jest.js';

export = withTswarn();
