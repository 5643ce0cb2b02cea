import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useServer } from '../support';
import {
  adding,
  dataOf,
  relation,
  removing,
  schemaEditor,
  setting,
  swapping,
} from '../support/schema';

const { admin, sql } = useServer();
const { define, definitionOf, put, change, records, removed } = schemaEditor(admin);

/** Each family is one set of values, and the forms that hold them all without loss. */
const forms = {
  count: [
    [{ type: 'number' }, (n) => n],
    [{ type: 'decimal' }, String],
    [{ type: 'string' }, String],
    [{ type: 'text' }, String],
    [{ type: 'enum', enumValues: ['1', '2', '3'] }, String],
    [relation('', 'targets'), (n) => n],
    [relation('', 'targets', 'one-to-one'), (n) => n],
    [relation('', 'targets', 'many-to-many'), (n) => [n]],
  ],
  day: [
    [{ type: 'date' }, (n) => `2026-03-0${n}`],
    [{ type: 'datetime' }, (n) => `2026-03-0${n}T00:00:00.000Z`],
    [{ type: 'timestamp' }, (n) => Date.UTC(2026, 2, n) / 1000],
  ],
  word: [
    [{ type: 'string' }, (n) => `it's "é" \\${n}`],
    [{ type: 'text' }, (n) => `it's "é" \\${n}`],
    [{ type: 'json' }, (n) => `it's "é" \\${n}`],
  ],
};
const families = Object.keys(forms);
const names = ['a', 'b', 'c', 'xmin', 'order', 'constructor', 'where', 'length'];
const seeds = [1, null, 3, 2];
const plain = {
  enumValues: undefined,
  relations: undefined,
  sortable: undefined,
  unique: undefined,
};
const isList = (form) => form[0].relations?.type === 'many-to-many';

const kinds = [
  'rename',
  'swap',
  'retype',
  'retype',
  'reorder',
  'flag',
  'index',
  'add',
  'remove',
  'spoil',
  'renameResource',
  'delete',
];
const steps = fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(99), fc.nat(99)), {
  minLength: 8,
  maxLength: 14,
});

async function indexesOf(table: string) {
  const rows = await sql(
    "select indexdef from pg_indexes where tablename = $1 or tablename like $1 || '\\_\\_%'",
    [table],
  );
  return rows.map(({ indexdef }) => indexdef.replace(/ \S+ ON .* USING/, '')).sort();
}

async function structureOf(table: string) {
  const columns = await sql(
    'select column_name, data_type, is_nullable, column_default, collation_name from information_schema.columns where table_name = $1 order by 1',
    [table],
  );
  const keys = await sql(
    "select pg_get_constraintdef(oid) as key from pg_constraint where contype = 'f' and conrelid = quote_ident($1)::regclass order by 1",
    [table],
  );
  return { columns, keys, indexes: await indexesOf(table) };
}

test(
  'random sequences of changes keep every value, and leave the table that a fresh definition makes',
  { timeout: 240_000 },
  async () => {
    await define('targets', [], [{}, {}, {}]);
    let made = 0;

    async function run(sequence: [string, number, number][]) {
      let name = `r${++made}`;
      const model = families.map((family, at) => ({
        name: names[at],
        family,
        form: forms[family][0],
        seeds,
      }));
      const expected = (field, row: number) => {
        const seed = field.seeds[row];
        return seed === null ? (isList(field.form) ? [] : null) : field.form[1](seed);
      };
      const rows = () =>
        seeds.map((_, row) =>
          Object.fromEntries(model.map((field) => [field.name, expected(field, row)])),
        );
      await define(
        name,
        model.map((field) => ({ ...field.form[0], name: field.name })),
        rows(),
      );
      const restore = async () =>
        dataOf(await admin.post(`/api/_removed/${(await removed(name))[0].id}/restore`));
      const confirmed = async (edit, resolutions?) =>
        dataOf(await put(name, edit, { query: 'confirm=true', resolutions }));

      for (const [kind, x, y] of sequence) {
        const [field, other] = [model[x % model.length], model[y % model.length]];
        const free = names.filter((each) => !model.some((taken) => taken.name === each));
        const fresh = free[y % free.length];
        if (kind === 'rename' && fresh) {
          await change(name, setting(field.name, { name: fresh }));
          field.name = fresh;
        } else if (kind === 'swap') {
          await change(name, swapping(field.name, other.name));
          [field.name, other.name] = [other.name, field.name];
        } else if (kind === 'retype') {
          const form = forms[field.family][y % forms[field.family].length];
          await change(name, (definition, find) => {
            Object.assign(find(field.name), plain, form[0], { name: field.name });
            if (isList(form)) definition.indexes = [];
          });
          field.form = form;
        } else if (kind === 'reorder') {
          await change(name, ({ fields }) => fields.reverse());
        } else if (kind === 'flag' && !isList(field.form) && field.form[0].type !== 'json') {
          await change(name, setting(field.name, { unique: y % 2 === 0, sortable: y % 3 === 0 }));
        } else if (
          kind === 'index' &&
          field !== other &&
          !isList(field.form) &&
          !isList(other.form)
        ) {
          await change(
            name,
            (definition) =>
              (definition.indexes = [
                { fields: [field.name, other.name], unique: field.seeds === seeds },
              ]),
          );
        } else if (kind === 'add' && fresh) {
          const form = forms.word[x % 3];
          await change(name, adding({ ...form[0], name: fresh }));
          model.push({ name: fresh, family: 'word', form, seeds: seeds.map(() => null) });
        } else if (kind === 'remove') {
          await confirmed(removing(field.name));
          await restore();
        } else if (kind === 'spoil' && field.seeds === seeds && !isList(field.form)) {
          const resolutions = [{ field: field.name, action: 'replace', value: null }];
          await confirmed(setting(field.name, { ...plain, type: 'uuid' }), resolutions);
          await restore();
        } else if (kind === 'renameResource') {
          const next = `r${++made}`;
          await change(name, (definition) => (definition.name = next));
          name = next;
        } else if (kind === 'delete') {
          dataOf(await admin.delete(`/api/_resources/${name}?confirm=true`));
          await restore();
        }
        const stored = (await records(name)).map(({ id, created_at, updated_at, ...values }) =>
          Object.entries(values).sort(),
        );
        expect(stored, kind).toEqual(rows().map((row) => Object.entries(row).sort()));
      }

      const twin = `r${++made}`;
      dataOf(await admin.post('/api/_resources', { ...(await definitionOf(name)), name: twin }));
      expect(await structureOf(name)).toEqual(await structureOf(twin));
    }

    const numRuns = Number(process.env.PROPERTY_RUNS ?? 12);
    await fc.assert(fc.asyncProperty(steps, run), { seed: 4, numRuns, endOnFailure: true });
  },
);
