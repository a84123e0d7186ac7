// The preload: `node --import tswarn/register app.js`.
import { preload } from './src/startup/preload.js';

preload();
