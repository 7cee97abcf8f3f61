// What the parts of the page share.

import type { Editor } from '../editor/editor.ts';
import type { Engine } from '../engine/engine.ts';
import type { Signal } from '../engine/signal.ts';
import type { Files } from './course/types.ts';
import type { Devices } from './devices.ts';
import type { Home } from './home.ts';
import type { Notices } from './notices.ts';
import type { Scores } from './scores.ts';
import type { KeptSounds } from './sounds.ts';

export interface App {
  engine: Engine;
  editor: Editor;
  scores: Scores;
  sounds: KeptSounds;
  devices: Devices;
  notices: Notices;
  /** A teacher's lessons have been given to the page. */
  lessons: Signal<Files>;
  home?: Home;
  /** The whole page is one file, as `strd share` writes it. */
  isOneFile: boolean;
}
