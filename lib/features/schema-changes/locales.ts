import { sameJson } from '../../core/json/value';
import { buildSchema } from '../../core/schema/build';
import type { Definition, Locale } from '../../core/schema/definition';
import type { PlannedStep } from '../../core/schema/diff';
import type { Field, Resource } from '../../core/schema/model';
import { sameName } from '../../core/schema/names';
import { literal } from '../../storage/postgres/names';
import type { Catalog } from '../../platform/catalog/catalog';
import type { CatalogChange } from '../../platform/catalog/store';
import { type Outline, planned } from './outline';
import { conflict, type Proposal } from './proposal';
import type { Staging } from './stage/staging';
import { holdsValue, storedValue } from './stage/wire';
import type { Transition } from './transition';
import { recordsInWords } from './warnings';

/** A translation that is added starts with the values that were kept when it was last removed. */
export async function recallTranslations(staging: Staging): Promise<void> {
  for (const move of staging.transition.moves) {
    const { resource, field } = move;
    if (!field.translates || move.old || move.kept) continue;
    const [[id, definitions] = []] = await staging.run(
      `select id, snapshot -> 'definitions' from snapline.removals
        where resource_uid = ${literal(resource.uid)} and field_uid = ${literal(field.uid)} and kind = 'field'
        order by created_at desc limit 1`,
    );
    if (!id || !definitions) continue;
    const then = buildSchema(JSON.parse(definitions)).byUid(resource.uid);
    move.kept = then?.fields.find(({ uid }) => uid === field.uid) ?? null;
    move.recalls = id;
    move.undoesConversion = false;
    move.rereads = true;
  }
}

/** Restoring a removed translation makes its field localized again, which recalls the values. */
export function proposeTranslation(catalog: Catalog, resource: Resource, field: Field): Proposal {
  const { original = field, code = '' } = field.translates ?? {};
  const now = catalog.schema.byUid(resource.uid)?.definition;
  if (!now?.fields.some(({ uid }) => uid === original.uid)) {
    throw conflict(
      `Restore "${original.name}" of ${resource.name}. Its translations come back with it.`,
    );
  }
  if (!catalog.locales.slice(1).some((locale) => sameName(locale.code, code))) {
    throw conflict(
      `Add ${code} to the languages, after the default. Its translations come back with it.`,
    );
  }
  const fields = now.fields.map((each) =>
    each.uid === original.uid ? { ...each, localized: true } : each,
  );
  const definition: Definition = { ...now, fields };
  return { definitions: [definition] };
}

const translationsOnlyIn = (one: Resource, other: Resource): Field[] =>
  one.fields.filter(
    ({ uid, translates }) => translates && !other.fields.some((each) => each.uid === uid),
  );

async function describeHandovers(
  outline: Outline,
  staging: Staging,
  resource: Resource,
): Promise<void> {
  const { before, after, moves } = staging.transition;
  const [was, now] = [before.locales[0]?.code, after.locales[0]?.code];
  for (const move of moves) {
    const { field, takes } = move;
    if (move.resource !== resource || !field.languages || !takes) continue;
    const holds = (each: Field): string => holdsValue(each, storedValue(before, each));
    const [own = field, ...others] = takes;
    const count = (where: string): Promise<number> =>
      staging.count(`${staging.records(move)} where ${where}`);
    const gaps = await count(`not ${holds(own)}`);
    const filled = await count(
      `not ${holds(own)} and (${['false', ...others.map(holds)].join(' or ')})`,
    );
    const stays = after.locales.find(({ code }) => sameName(code, was ?? ''));
    const sentences = [
      own === move.old
        ? `Take the values of "${field.name}" as ${now} from now on.`
        : `Move the ${now} values into "${field.name}", which calls without _locale read and write.`,
      stays && `Keep its ${was} values in "${field.languages.get(stays.code)?.name}".`,
      !stays && own !== move.old && `Drop its ${was} values.`,
      filled > 0 &&
        `Where ${now} is missing, another language's value is copied: ${recordsInWords(filled)}.`,
      gaps > filled && `It will be empty in ${recordsInWords(gaps - filled)}.`,
    ];
    const description = sentences.filter(Boolean).join(' ');
    const step = {
      kind: 'convertValues',
      field: field.name,
      fieldUid: field.uid,
      property: 'localized',
      description,
    } as const;
    outline.add(resource, step).dropsValues = true;
  }
}

/** Adds the steps that no definition's own text shows, before anything is counted for them. */
export async function describeTranslations(outline: Outline, staging: Staging): Promise<void> {
  const { pairs, moves } = staging.transition;
  for (const { old, next } of pairs) {
    if (!old || !next) continue;
    const [was, now] = [old.definition.locales, next.definition.locales];
    if (was && now && !sameJson(was, now)) {
      const description = `Give ${next.name} the languages ${now.map(({ code }) => code).join(', ')}.`;
      outline.add(next, { kind: 'changeOption', property: 'locales', description });
    } else if (!was !== !now && !outline.steps.has(next.uid)) {
      const description = `${now ? 'Start' : 'Stop'} keeping the languages of ${next.name} apart.`;
      outline.add(next, { kind: 'changeOption', property: 'locales', description });
    }
    await describeHandovers(outline, staging, next);
    const add = (
      kind: 'addField' | 'removeField',
      field: Field,
      text: (what: string) => string,
    ): void => {
      const what = `the ${field.translates?.code} translations of "${field.translates?.original.name}"`;
      outline.add(next, { kind, field: field.name, fieldUid: field.uid, description: text(what) });
    };
    for (const field of translationsOnlyIn(old, next)) {
      const isMoved = moves.some(({ takes }) => takes?.[0] === field);
      add('removeField', field, (what) =>
        isMoved ? `Drop the column that held ${what}.` : `Remove ${what}.`,
      );
    }
    for (const field of translationsOnlyIn(next, old)) {
      const isRecalled = moves.some((move) => move.field === field && move.recalls);
      add('addField', field, (what) =>
        isRecalled ? `Restore ${what}.` : `Add a column for ${what}.`,
      );
    }
  }
}

/** The steps that are about the list itself. */
export function localeSteps({ before, after }: Transition): PlannedStep[] {
  if (sameJson(before.locales, after.locales)) return [];
  const find = (locales: Locale[], code: string): Locale | undefined =>
    locales.find((each) => sameName(each.code, code));
  const [was, now] = [before.locales[0], after.locales[0]];
  const sentences = [
    ...before.locales.flatMap(({ code }) =>
      find(after.locales, code) ? [] : `Remove the language ${code}.`,
    ),
    ...after.locales.flatMap(({ code, fallback }) => {
      const old = find(before.locales, code);
      const falling = fallback ? `falls back to ${fallback}` : 'has no fallback';
      if (!old) return `Add the language ${code}${fallback ? `, which ${falling}` : ''}.`;
      return old.fallback === fallback ? [] : `From now on, ${code} ${falling}.`;
    }),
    ...(now && !sameName(now.code, was?.code ?? '')
      ? [`Make ${now.code} the default language.`]
      : []),
  ];
  return (
    sentences.length > 0 ? sentences : ['Change the names or the order of the languages.']
  ).map((description) => planned({ kind: 'changeLocales', description }));
}

export async function applyLocales(
  { session, tables }: CatalogChange,
  transition: Transition,
): Promise<void> {
  const { before, after, moves } = transition;
  const recalled = moves.flatMap(({ recalls }) => recalls ?? []);
  if (recalled.length > 0) await tables.removal.deleteMany({ where: { id: { in: recalled } } });
  if (sameJson(before.locales, after.locales)) return;
  const sql = 'update snapline.catalog_state set locales = $1::jsonb';
  await session.run({ sql, parameters: [JSON.stringify(after.locales)] });
}
