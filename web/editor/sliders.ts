// Each `slider` as a widget beside its first number, which it rewrites.

import { Facet, StateEffect, StateField, type Extension } from '@codemirror/state';
import { Decoration, EditorView, WidgetType } from '@codemirror/view';

import type { Slider } from '../engine/types.ts';
import { element } from './dom.ts';

/** Their places count units of UTF-16. */
export const setSliders = StateEffect.define<Slider[]>();

const onSlide = Facet.define<(id: string, value: number) => void>();

const sliderField = StateField.define<Slider[]>({
  create: () => [],
  update(sliders, { changes, effects }) {
    const moved = (slider: Slider): Slider => ({
      ...slider,
      start: changes.mapPos(slider.start, -1),
      end: changes.mapPos(slider.end, 1),
    });
    return effects.find((effect) => effect.is(setSliders))?.value ?? (changes.empty ? sliders : sliders.map(moved));
  },
  provide: (field) =>
    EditorView.decorations.from(field, (sliders) =>
      Decoration.set(
        sliders.map((slider) => Decoration.widget({ widget: new SliderWidget(slider), side: -1 }).range(slider.start)),
      ),
    ),
});

class SliderWidget extends WidgetType {
  readonly #slider: Slider;

  constructor(slider: Slider) {
    super();
    this.#slider = slider;
  }

  override eq(other: SliderWidget): boolean {
    return (['id', 'value', 'step'] as const).every((part) => this.#slider[part] === other.#slider[part]);
  }

  toDOM(view: EditorView): HTMLElement {
    const input: HTMLInputElement = element('input', {
      type: 'range',
      class: 'strd-slider',
      oninput: () => slide(view, input),
    });
    this.updateDOM(input);
    return input;
  }

  /** The same element stays, so that a drag goes on. */
  override updateDOM(input: HTMLInputElement): boolean {
    const { id, label, least, most, step, value } = this.#slider;
    Object.assign(input, { min: least, max: most, step, ariaLabel: `${label} slider`.trim() });
    input.value = String(value);
    input.dataset.id = id;
    return true;
  }
}

function slide(view: EditorView, input: HTMLInputElement): void {
  const sliders = view.state.field(sliderField);
  const slider = sliders.find(({ id }) => id === input.dataset.id);
  // The text may have changed since the sliders were found in it.
  if (!slider || !/^-?[\d./%eE+-]+$/.test(view.state.sliceDoc(slider.start, slider.end))) return;
  const value = input.valueAsNumber;
  const insert = value.toFixed(Math.round(-Math.log10(slider.step)));
  const growth = insert.length - (slider.end - slider.start);
  const shifted = (other: Slider): Slider => {
    if (other === slider) return { ...slider, value, end: slider.end + growth };
    return other.start > slider.start ? { ...other, start: other.start + growth, end: other.end + growth } : other;
  };
  view.dispatch({
    changes: { from: slider.start, to: slider.end, insert },
    effects: setSliders.of(sliders.map(shifted)),
    userEvent: 'input.type.slide',
  });
  for (const listener of view.state.facet(onSlide)) listener(slider.id, value);
}

export function sliders(listener: (id: string, value: number) => void): Extension {
  return [sliderField, onSlide.of(listener)];
}
