import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startServer, testAdmin } from '../../support';
import { answerTo, ask } from '../../support/graphql';
import { hops, valuePath, wordFields } from './queries';
import { admit, setUp, shownTo, situation, store, withOtherSecrets } from './stage';
import { namesOf, oneOf, resources, words } from './world';

let server;
let users;

beforeAll(async () => {
  server = await startServer();
  users = await setUp(server);
});
afterAll(() => server.close());

const typeOf = { projects: 'Project', tasks: 'Task' };
const isToOne = (relation) => ['project', 'backer'].includes(relation);

function filter(resource, depth) {
  const onWord = fc
    .tuple(wordFields(resource), oneOf(['eq', 'neq', 'gt', 'contains', 'nin']), oneOf(words))
    .map(([field, operator, word]) => `{${field}: {${operator}: "${word}"}}`);
  const onId = oneOf(['{id: {gt: 15}}', '{id: {is_null: true}}', '{id: {neq: 20}}']);
  if (depth === 0) return fc.oneof(onWord, onId);
  const inner = filter(resource, depth - 1);
  return fc.oneof(
    onWord,
    hops(resource).chain(([name, target]) =>
      fc
        .tuple(oneOf(['some', 'none', 'every']), filter(target, depth - 1))
        .map(([how, where]) => `{${name}: ${isToOne(name) ? where : `{${how}: ${where}}`}}`),
    ),
    fc.tuple(inner, inner).map((terms) => `{_or: [${terms}]}`),
    inner.map((term) => `{_not: ${term}}`),
  );
}

function listArguments(resource, depth) {
  return fc.oneof(
    filter(resource, depth).map((where) => `(filter: ${where})`),
    wordFields(resource).map((field) => `(sort: ${field}_DESC, limit: 2)`),
    oneOf(['', '(limit: 2, offset: 1)', ...words.map((word) => `(search: "${word}")`)]),
  );
}

const selecting = (field) => (field === 'parts' ? 'parts { site_id }' : field);

function selection(resource, depth) {
  const own = oneOf(namesOf(resource)).map((field) => `id ${selecting(field)}`);
  if (depth === 0) return own;
  const related = hops(resource).chain(([name, target]) =>
    fc
      .tuple(
        isToOne(name) ? fc.constant('') : listArguments(target, 0),
        selection(target, depth - 1),
      )
      .map(([args, inner]) => `${name}${args} { ${inner} }`),
  );
  const aliased = fc.tuple(related, related).map(([a, b]) => `a: ${a} b: ${b}`);
  return fc.oneof(own, own, related, related, aliased);
}

const read = oneOf(resources).chain((name) =>
  fc
    .tuple(listArguments(name, 2), filter(name, 2), selection(name, 2), oneOf([5, 10, 15, 20]))
    .chain(([args, where, inner, id]) =>
      oneOf([
        `{ ${name}${args} { id } }`,
        `{ ${name} { ${inner} } }`,
        `{ ${name}Count(filter: ${where}) }`,
        `{ ${name}Page${args} { total nextCursor records { ${inner} } } }`,
        `{ ${name.slice(0, -1)}(id: ${id}) { ${inner} } }`,
      ]),
    ),
);

/** Counts, rollups, ranks, parts of dates, values inside JSON and aggregates. */
const derivedRead = oneOf(resources).chain((name) =>
  fc
    .tuple(
      valuePath(name, 1),
      hops(name).filter(([hop]) => !isToOne(hop)),
      oneOf(words),
    )
    .chain(([path, [many], word]) =>
      oneOf([
        `{ ${name}__aggregate(groupBy: ["${path}"]) { total groups { group count } } }`,
        `{ ${name}__aggregate(groupBy: ["top"], having: [{of: "sum.reds", gt: 0}]) { groups { group avg { n: _at(path: "${many}._count") } } } }`,
        `{ ${name}Page(orderBy: ["-top", "reds"], limit: 2) { nextCursor records { id } } }`,
        `{ ${name}(filter: {${many}: {_count: {gte: 1}}}, sort: ${many}__count_DESC) { id _counts { ${many} } } }`,
        `{ ${name}(filter: {reds: {gt: 0}}) { id reds } }`,
        `{ ${name}Page(search: "${word}", sort: _rank, limit: 1) { total nextCursor } }`,
        `{ tasks(filter: {attrs: {at: {path: "color", eq: "${word}"}}}) { id } }`,
        `{ tasks__aggregate(groupBy: ["due.month"], tz: "Asia/Tokyo") { groups { group count } } }`,
      ]),
    ),
);

async function answersTo(client, queries) {
  const answers = [];
  for (const query of queries) {
    const { data, errors = [] } = await ask(client, query);
    const refusals = errors.map(({ message, extensions }) => `${extensions.code} ${message}`);
    answers.push({ query, data, refusals });
  }
  return answers;
}

/** The fields that some rule of this reader's names, whichever rows it holds for. */
function grantedFields({ rules, id, scope }, name) {
  const applying = rules[name].filter(({ role }) => role === 'public' || id !== null);
  const scoped = scope ? scope[name] : namesOf(name);
  if (applying.length === 0 || scoped === null) return null;
  const granted = namesOf(name).filter(
    (field) =>
      scoped.includes(field) &&
      (field !== 'diary' || id !== null) &&
      applying.some(({ fields }) => !fields || fields.includes(field)),
  );
  const readsSources = granted.includes('diary') && granted.includes('secret');
  return granted.filter((field) => field !== 'echo' || readsSources);
}

function asId(value) {
  if (value?.site_id) return { site_id: String(value.site_id) };
  return typeof value === 'number' ? String(value) : value;
}

/** Hiding everything would keep the secrets too, so what shows is checked as well. */
async function expectShown(client, reader, name, data) {
  const granted = grantedFields(reader, name);
  const { __type } = await answerTo(
    client,
    `{ __type(name: "${typeOf[name]}") { fields { name } } }`,
  );
  const offered = __type?.fields.map((field) => field.name) ?? null;
  expect(offered && namesOf(name).filter((field) => offered.includes(field))).toEqual(granted);
  if (!granted) return;

  const fields = ['id', ...granted];
  const valueOf = (value = null) => (Array.isArray(value) ? value.map(asId) : asId(value));
  expect((await answerTo(client, `{ ${name} { ${fields.map(selecting)} } }`))[name]).toEqual(
    shownTo(reader, name, data).map((row) =>
      Object.fromEntries(fields.map((field) => [field, valueOf(row[field])])),
    ),
  );
}

it('never changes a GraphQL answer when only data that its caller may not read changes', async () => {
  const seen = { answered: 0, refused: 0, figures: 0 };
  const property = fc.asyncProperty(
    ...situation(users),
    fc.array(read, { minLength: 12, maxLength: 12 }),
    fc.array(derivedRead, { minLength: 6, maxLength: 6 }),
    async (ruleSet, kind, keyScope, data, other, queries, derived) => {
      const { reader, client } = await admit(server, users[0], ruleSet, kind, keyScope);
      await store(server, data);
      const before = await answersTo(client, queries);
      const figures = await answersTo(client, derived);
      for (const name of resources) await expectShown(client, reader, name, data);

      await store(server, withOtherSecrets(reader, data, other));
      expect(await answersTo(client, queries)).toEqual(before);
      expect(await answersTo(client, derived)).toEqual(figures);
      // A path in a string is not part of the caller's schema, so a rule refuses it.
      for (const text of figures.flatMap((answer) => answer.refusals))
        expect(text).toMatch(/^(INVALID_QUERY|UNAUTHENTICATED|FORBIDDEN)/);
      seen.figures += figures.filter(({ data }) => data).length;
      const refusals = before.flatMap((answer) => answer.refusals);
      expect(refusals.filter((text) => !/^(INVALID_QUERY|UNAUTHENTICATED)/.test(text))).toEqual([]);
      seen.answered += before.filter(({ data }) => /"id"/.test(JSON.stringify(data))).length;
      seen.refused += refusals.length;
    },
  );

  await fc.assert(property, { seed: 20261220, numRuns: 24, endOnFailure: true });
  expect(seen.answered).toBeGreaterThan(50);
  expect(seen.figures).toBeGreaterThan(25);
  expect(seen.refused).toBeGreaterThan(50);
}, 180_000);

it("takes the console's cookie only from Snapline's own pages", async () => {
  const { consoleSessions } = server.app.identity;
  const session = await consoleSessions.withPassword(testAdmin, { userAgent: null, network: null });
  const body = { query: 'mutation { createProject(input: {id: 99}) { id } }' };
  const from = async (origin) => {
    const headers = { cookie: `next-auth.session-token=${session}`, origin };
    return (await server.request('POST', '/graphql', { body, headers })).body;
  };
  expect((await from('https://elsewhere.example')).errors[0].extensions.code).toBe('FORBIDDEN');
  expect(await from(server.url)).toEqual({ data: { createProject: { id: '99' } } });
});
