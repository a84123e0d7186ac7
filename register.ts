// The preload: `node --import tswarn/register app.js`.
import { preload } from './src/entries/preload.js';

preload();
