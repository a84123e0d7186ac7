import type { Frame } from './stack/frames.js';

/** The component of React or Vue that a warning is about. */
export interface Component {
  /** It tells the warning from the same text about another component. */
  readonly name: string | undefined;
  /** Its line, or `'caller'` where none is known and the project's nearest line is the best there is. */
  readonly blame: Frame | 'caller' | undefined;
}
