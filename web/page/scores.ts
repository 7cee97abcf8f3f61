// The score that is open, and those that are saved. No save ever writes over text that this tab has not seen.

import { Signal, coalesced, messageOf } from '../engine/signal.ts';
import { database, newStamp, otherTabs, remember, remembered, type StoredScore } from './database.ts';

const LONGEST_NAME = 80;

export interface Score {
  name: string;
  text: string;
  uses?: Record<string, string>;
  /** Only a score that has been saved has one. Any other is saved, under a name that is free, when it is changed. */
  stamp?: string;
}

export function tidyName(name: string): string {
  return (
    name
      .replace(/\p{C}/gu, '')
      .replace(/\.strd$/i, '')
      .trim()
      .slice(0, LONGEST_NAME) || 'untitled'
  );
}

export class Scores {
  /** The open score is another, or another tab has changed it. */
  readonly opened = new Signal<{ isSame: boolean }>();
  /** The list, the open score's name, or whether it is saved. */
  readonly changed = new Signal();
  readonly notices = new Signal<string>();
  current: Score = { name: 'untitled', text: '' };
  saved: StoredScore[] = [];
  /** Why the last save failed. */
  failure?: string;
  /** Names that a new score must not take, beside those of the saved ones. */
  reserved: string[] = [];
  readonly #unsaved = new Set<Score>();

  constructor() {
    otherTabs.addEventListener('message', ({ data }) => data === 'scores' && void this.refresh());
  }

  get hasUnsavedWork(): boolean {
    return this.#unsaved.size > 0;
  }

  /** The one that this tab had open, or else any tab. */
  get last(): Score | undefined {
    const names = [remembered('sessionStorage', 'open'), remembered('localStorage', 'open')];
    return names.map((name) => this.saved.find((score) => score.name === name)).find(Boolean) ?? this.saved.at(0);
  }

  open(score: Score): void {
    this.current = { ...score, name: score.stamp ? score.name : tidyName(score.name) };
    this.#rememberOpen();
    this.opened.emit({ isSame: false });
    this.changed.emit();
  }

  edit(text: string): void {
    this.current.text = text;
    void this.keep(this.current);
  }

  /** Saves a score. If it is new, its name may change. */
  keep(score: Score): Promise<void> {
    this.#unsaved.add(score);
    return this.#saveAll();
  }

  async rename(written: string): Promise<void> {
    const score = this.current;
    const name = tidyName(written);
    await this.#saveAll();
    if (name !== score.name && this.saved.some((other) => other.name === name)) {
      this.notices.emit(`There is a score called \`${name}\` already. Choose another name.`);
    } else if (name !== score.name) {
      const old = { ...score };
      Object.assign(score, { name, stamp: undefined });
      await this.keep(score);
      if (score.stamp && old.stamp) await this.remove(old);
    }
    this.changed.emit();
  }

  /** It stays if another tab has saved it since. */
  async remove({ name, stamp }: Score): Promise<void> {
    const { store, done } = (await database()).transaction('scores', 'readwrite');
    if ((await store.get(name))?.stamp === stamp) await store.delete(name);
    await done;
    otherTabs.postMessage('scores');
    await this.refresh();
  }

  async refresh(): Promise<void> {
    try {
      this.saved = (await (await database()).getAll('scores')).sort((a, b) => b.changed - a.changed);
    } catch (error) {
      this.failure = messageOf(error);
    }
    const { current } = this;
    const stored = this.saved.find(({ name }) => name === current.name);
    if (current.stamp && !this.#unsaved.has(current) && stored?.stamp !== current.stamp) {
      Object.assign(current, stored ?? { stamp: undefined });
      this.opened.emit({ isSame: true });
    }
    this.changed.emit();
  }

  readonly #saveAll = coalesced(async () => {
    for (const score of [...this.#unsaved]) {
      try {
        const { text } = await this.#save(score);
        if (text === score.text) this.#unsaved.delete(score);
        this.failure = undefined;
      } catch (error) {
        if (!this.failure)
          this.notices.emit(
            `This browser won't save your score (${messageOf(error)}). Use Scores to save it to a file.`,
          );
        this.failure = messageOf(error);
      }
    }
    this.changed.emit();
  });

  /** One transaction looks and writes, so no other tab can come between. */
  async #save(score: Score): Promise<StoredScore> {
    const { store, done } = (await database()).transaction('scores', 'readwrite');
    const write = async (): Promise<StoredScore> => {
      const isOwn = score.stamp !== undefined && (await store.get(score.name))?.stamp === score.stamp;
      const name = isOwn
        ? score.name
        : freeName(score.name, new Set([...(await store.getAllKeys()), ...this.reserved]));
      const record = { name, text: score.text, uses: score.uses, stamp: newStamp(), changed: Date.now() };
      await store.put(record);
      return record;
    };
    const [record] = await Promise.all([write(), done]);
    if (score.stamp && record.name !== score.name) {
      this.notices.emit(`Another tab has changed \`${score.name}\`, so yours is kept as \`${record.name}\`.`);
    }
    Object.assign(score, { name: record.name, stamp: record.stamp });
    this.saved = [record, ...this.saved.filter(({ name }) => name !== record.name)];
    this.#rememberOpen();
    otherTabs.postMessage('scores');
    return record;
  }

  #rememberOpen(): void {
    if (!this.current.stamp) return;
    remember('sessionStorage', 'open', this.current.name);
    remember('localStorage', 'open', this.current.name);
  }
}

function freeName(wanted: string, taken: Set<string>): string {
  const stem = wanted.replace(/ \d{1,3}$/, '');
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = `${stem} ${copy}`;
  return name;
}
