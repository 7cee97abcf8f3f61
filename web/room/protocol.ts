// The messages of a room. `src/room/protocol.rs` has the same, and says what each field means.

import type { RoomMusic } from '../engine/types.ts';

export const SHARED_PANE = 0;

export type Request =
  | { do: 'hello'; token: string; name: string }
  | { do: 'time'; asked: number }
  | { do: 'edit'; pane: number; update: string }
  | { do: 'cursor'; pane: number; place: string }
  | { do: 'play'; pane: number; text: string }
  | { do: 'progress'; lesson: string; mistake: string }
  | { do: 'remove'; pane: number }
  | { do: 'lock' | 'open'; is_on: boolean }
  | { do: 'show'; pane: number | null }
  | { do: 'starter'; text: string }
  | { do: 'hush' };

export interface PaneView {
  pane: number;
  name: string;
  is_here: boolean;
  can_edit: boolean;
}

export interface View {
  you: number;
  is_host: boolean;
  rules: { is_class: boolean; is_open: boolean; is_locked: boolean; shown: number | null };
  panes: PaneView[];
  guest_secret: string | null;
}

export interface Progress {
  lesson: string;
  mistake: string;
  is_mended: boolean;
  since: number;
}

export type News =
  | ({ is: 'room' } & View)
  | { is: 'pane' | 'edit'; pane: number; update: string }
  | { is: 'cursor'; player: number; pane: number; place: string }
  | ({ is: 'music'; pane: number | null } & Omit<RoomMusic, 'readings'>)
  | { is: 'shared' | 'starter'; text: string }
  | { is: 'time'; asked: number; seconds: number }
  | { is: 'progress'; pane: number; progress: Progress }
  | { is: 'refused' | 'goodbye'; reason: string }
  | { is: 'hush' };
