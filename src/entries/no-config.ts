// `require()` and bundlers drop the query of `tswarn/register?config=none`. For them, package.json maps that specifier
// to a file that loads this one first, and `tswarn/register` after it.
import { shared } from '../base/runtime/shared-state.js';

shared.readsNoConfig = true;
