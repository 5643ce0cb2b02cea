import { markdown, markdownLanguage } from '@codemirror/lang-markdown';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { type ChangeDesc, type Extension, Prec, RangeSet } from '@codemirror/state';
import { Decoration, EditorView, keymap } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { describeImage, spaced, toggles } from './markdown-commands';
import { markdownOf } from './paste/to-markdown';
import type { Surface } from './use-insertions';

const colours = HighlightStyle.define([
  { tag: [tags.heading, tags.strong], fontWeight: '600' },
  { tag: tags.emphasis, fontStyle: 'italic' },
  { tag: tags.strikethrough, textDecoration: 'line-through' },
  { tag: [tags.link, tags.url], color: 'var(--color-accent-ink)' },
  { tag: tags.processingInstruction, color: 'var(--color-muted)' },
]);

const ownDirection = Decoration.line({ attributes: { dir: 'auto' } });

const lineDirections = EditorView.decorations.compute(['doc'], ({ doc }) =>
  RangeSet.of(
    Array.from({ length: doc.lines }, (_, at) => ownDirection.range(doc.line(at + 1).from)),
  ),
);

const shortcuts = Object.entries({ 'Mod-b': toggles.bold, 'Mod-i': toggles.italic }).map(
  ([key, edit]) => ({
    key,
    run(view: EditorView): boolean {
      view.dispatch(edit(view.state));
      return true;
    },
  }),
);

/** Those who keep a place in an editor's text, and are told of each change to it. */
const followers = new WeakMap<EditorView, Set<(changes: ChangeDesc) => void>>();

export const markdownSetup: Extension = [
  markdown({ base: markdownLanguage, completeHTMLTags: false }),
  syntaxHighlighting(colours),
  Prec.high(keymap.of(shortcuts)),
  lineDirections,
  EditorView.perLineTextDirection.of(true),
  EditorView.contentAttributes.of({ spellcheck: 'true' }),
  Prec.high(
    EditorView.theme({ '.cm-content': { minHeight: '8rem' }, '.cm-line': { padding: '0 12px' } }),
  ),
  EditorView.updateListener.of(({ view, changes }) =>
    followers.get(view)?.forEach((follow) => follow(changes)),
  ),
];

export function markdownSurface(view: EditorView): Surface {
  return {
    hold() {
      let place = view.state.selection.main;
      const follow = (changes: ChangeDesc): void => void (place = place.map(changes));
      followers.set(view, (followers.get(view) ?? new Set()).add(follow));
      return (body) => {
        followers.get(view)?.delete(follow);
        const { state } = view;
        // The whole text may have been set anew meanwhile.
        const [from = 0, to = 0] = [place.from, place.to].map((at) =>
          Math.min(at, state.doc.length),
        );
        const insert = spaced(state, from, to, markdownOf(body));
        // Someone who has typed on meanwhile keeps their place.
        const hasStayed = place.eq(state.selection.main);
        view.dispatch(
          hasStayed
            ? { ...state.replaceSelection(insert), scrollIntoView: true }
            : { changes: { from, to, insert } },
        );
      };
    },
    describe: (src, alt) => view.dispatch(describeImage(view.state, src, alt)),
  };
}
