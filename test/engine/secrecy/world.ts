import fc from 'fast-check';
import { relation } from '../../support/records';

/** Two resources, random rules for them, and a second opinion on what those rules hide. */

export const oneOf = (items) => fc.constantFrom(...items);
export const words = ['red', 'green', 'blue'];
const word = (name) => ({ name, type: 'string', sortable: true, searchable: true });

export const fieldsOf = {
  projects: [
    { name: 'open', type: 'boolean' },
    word('name'),
    word('secret'),
    relation('owner_id', 'users'),
  ],
  tasks: [
    { name: 'open', type: 'boolean' },
    word('name'),
    word('secret'),
    { ...word('diary'), access: { read: 'owner' } },
    { ...word('echo'), generatedFrom: { formula: 'coalesce(diary, secret)' } },
    relation('owner_id', 'users'),
    relation('project_id', 'projects', 'many-to-one', { inverse: 'tasks' }),
    {
      ...relation('backer_id', 'projects', 'many-to-one', { inverse: 'backed' }),
      searchable: true,
    },
    {
      ...relation('link_ids', 'projects', 'many-to-many', { inverse: 'linked' }),
      searchable: true,
    },
    { name: 'attrs', type: 'json' },
    {
      name: 'parts',
      type: 'array',
      items: { type: 'object', fields: [relation('site_id', 'projects')] },
    },
    { name: 'due', type: 'datetime', sortable: true },
  ],
};

/** No permission names these, so they show to a reader whose permissions allow every field. */
export const rollupsOf = {
  projects: [
    {
      name: 'top',
      type: 'string',
      rollup: { relation: 'backed', function: 'max', field: 'diary' },
    },
    {
      name: 'reds',
      type: 'number',
      rollup: { relation: 'linked', function: 'count', where: { secret: { $ne: 'red' } } },
    },
  ],
  tasks: [
    {
      name: 'top',
      type: 'string',
      rollup: { relation: 'links', function: 'min', field: 'secret' },
    },
    { name: 'reds', type: 'number', rollup: { relation: 'links', function: 'sum', field: 'id' } },
  ],
};
export const resources = Object.keys(fieldsOf);
export const namesOf = (resource) => fieldsOf[resource].map(({ name }) => name);

/** No rule looks at these, so changing one never changes what a caller may read. */
export const freeFields = {
  projects: ['name', 'secret'],
  tasks: ['name', 'secret', 'diary', 'backer_id', 'link_ids', 'attrs', 'parts', 'due'],
};

const conditions = {
  mine: [
    { field: 'owner_id', operator: 'eq', claim: 'id' },
    (row, me) => me !== null && row.owner_id === me,
  ],
  open: [{ field: 'open', operator: 'eq', value: true }, (row) => row.open === true],
  notClosed: [{ field: 'open', operator: 'neq', value: false }, (row) => row.open !== false],
  inMyProject: [
    { field: 'project.owner_id', operator: 'eq', claim: 'id' },
    (row, me, data) =>
      me !== null &&
      data.projects.some(({ id, owner_id }) => id === row.project_id && owner_id === me),
  ],
};
const conditionNames = { projects: ['mine', 'open', 'notClosed'], tasks: Object.keys(conditions) };

const perResource = (make) =>
  fc.record(Object.fromEntries(resources.map((name) => [name, make(name)])));
/** The formula is granted with `name`, whether or not its own fields are. */
const someFields = (resource) =>
  fc
    .subarray(
      namesOf(resource).filter((name) => name !== 'echo'),
      { minLength: 2 },
    )
    .map((names) => (resource === 'tasks' && names.includes('name') ? [...names, 'echo'] : names));

export const rules = perResource((resource) =>
  fc.array(
    fc.record({
      role: oneOf(['user', 'user', 'public']),
      fields: fc.option(someFields(resource), { nil: undefined, freq: 2 }),
      when: fc.subarray(conditionNames[resource], { maxLength: 2 }),
    }),
    { minLength: 1, maxLength: 3 },
  ),
);

export const permissionsOf = (list) =>
  list.map(({ role, fields, when }) => ({
    role,
    action: 'read',
    fields,
    filters: when.map((name) => conditions[name][0]),
  }));

/** A key's readable fields by resource; null leaves the resource out of its scope. */
export const scope = perResource((resource) => fc.option(someFields(resource), { freq: 5 }));

/** The fields that a reader may read on a row, or null when they may not read the row. */
export function readableFields(reader, resource, row, data) {
  const applying = reader.rules[resource].filter(
    ({ role, when }) =>
      (role === 'public' || reader.id !== null) &&
      when.every((name) => conditions[name][1](row, reader.id, data)),
  );
  const scoped = reader.scope ? reader.scope[resource] : namesOf(resource);
  if (applying.length === 0 || scoped === null) return null;
  const isMine = conditions.mine[1](row, reader.id);
  const granted = scoped.filter(
    (name) =>
      (name !== 'diary' || isMine) &&
      applying.some(({ fields }) => !fields || fields.includes(name)),
  );
  const readsSources = granted.includes('diary') && granted.includes('secret');
  return granted.filter((name) => name !== 'echo' || readsSources);
}

export const withFormula = (row) => ({ ...row, echo: row.diary ?? row.secret });

export const projectIds = [10, 20, 30, 40];

export function rowOf(resource, owners) {
  const maybe = (items) => fc.option(oneOf(items), { freq: 5 });
  const common = {
    open: maybe([true, false]),
    name: maybe(words),
    secret: maybe(words),
    owner_id: maybe(owners),
  };
  if (resource === 'projects') return fc.record(common);
  return fc.record({
    ...common,
    diary: maybe(words),
    project_id: maybe(projectIds),
    backer_id: maybe(projectIds),
    link_ids: fc.shuffledSubarray(projectIds),
    attrs: maybe([...words, 1].map((color) => ({ color }))),
    parts: fc.array(fc.record({ site_id: maybe(projectIds) }), { maxLength: 2 }),
    due: maybe(['2025-12-31T23:30:00.000Z', '2026-06-01T00:00:00.000Z']),
  });
}
