import fc from 'fast-check';
import { oneOf, words } from './world';

const relations = {
  projects: { tasks: 'tasks', backed: 'tasks', linked: 'tasks' },
  tasks: { project: 'projects', backer: 'projects', links: 'projects' },
};
export const wordFields = (resource) =>
  oneOf(resource === 'tasks' ? ['name', 'secret', 'diary'] : ['name', 'secret']);
export const hops = (resource) => oneOf(Object.entries(relations[resource]));

const insideTasks = [
  { 'attrs.color': 'red' },
  { 'attrs.color': { $ne: 1 } },
  { 'attrs.color': { $exists: false } },
  { 'due.year': 2025 },
  { 'parts.site_id': 10 },
  { 'parts.site_id': { $ne: 20 } },
];

const derivedSorts = {
  projects: ['tasks._count', 'linked._count', 'backed._count', 'top', 'reds'],
  tasks: [
    ...['backer', 'backer.secret', 'project.name', 'backer.backed._count', 'project.top'],
    ...['links._count', 'attrs.color', 'due.month', 'top', 'reds'],
  ],
};

/** A cursor holds the values that are sorted by, so the limit makes sure that there is one. */
const derivedParameter = (resource) =>
  fc.oneof(
    {
      weight: 3,
      arbitrary: oneOf(derivedSorts[resource]).map((path) => `_sort=-${path}&_limit=2`),
    },
    hops(resource).map(([name]) => `_counts=${name}`),
    oneOf(
      resource === 'tasks'
        ? ['populate=parts', 'populate=parts.site.tasks']
        : ['populate=tasks.parts'],
    ),
    oneOf(words.map((word) => `_search=${word}&_sort=_rank&_limit=1`)),
    oneOf(['top=red', 'top__is_null=true', 'reds__gt=1', 'fields=top,reds']),
  );

function filter(resource, depth) {
  const onWord = fc.tuple(
    wordFields(resource),
    oneOf(['$eq', '$ne', '$gt', '$cont', '$nin']),
    oneOf([...words, '$isnull']),
  );
  const choices = [
    onWord.map(([field, operator, value]) => ({ [field]: { [operator]: value } })),
    fc
      .tuple(
        hops(resource),
        oneOf([{ $exists: true }, { $not_exists: true }, { $gt: 15 }, { $ne: 20 }]),
      )
      .map(([[name], test]) => ({ [name]: test })),
    fc
      .tuple(hops(resource), oneOf([0, 1, { $gt: 1 }, { $ne: 2 }]))
      .map(([[name], test]) => ({ [`${name}._count`]: test })),
    ...(resource === 'tasks' ? [oneOf(insideTasks)] : []),
  ];
  if (depth === 0) return fc.oneof(...choices);
  const inner = filter(resource, depth - 1);
  return fc.oneof(
    ...choices,
    hops(resource).chain(([name, target]) =>
      filter(target, depth - 1).chain((where) =>
        oneOf([{ [name]: where }, { [name]: { $some: where } }]),
      ),
    ),
    fc.tuple(inner, inner).map((terms) => ({ $or: terms })),
    inner.map((term) => ({ $not: term })),
  );
}

const asJson = (value) => encodeURIComponent(JSON.stringify(value));

function populate(resource) {
  return hops(resource).chain(([name, target]) =>
    fc.oneof(
      fc.constant(`populate=${name}`),
      hops(target).map(([next]) => `include=${name}.${next}`),
      filter(target, 0).map((where) => `populate[${name}][where]=${asJson(where)}`),
      wordFields(target).map(
        (field) => `populate[${name}][sort]=-${field}&populate[${name}][limit]=1`,
      ),
    ),
  );
}

/** A part of a query string that only chooses records. */
export function filterParameter(resource) {
  return fc.oneof(
    { weight: 5, arbitrary: filter(resource, 2).map((where) => `where=${asJson(where)}`) },
    oneOf(words.map((word) => `_search=${word}`)),
  );
}

function listParameter(resource) {
  return fc.oneof(
    { weight: 3, arbitrary: filter(resource, 2).map((where) => `where=${asJson(where)}`) },
    { weight: 2, arbitrary: populate(resource) },
    { weight: 4, arbitrary: derivedParameter(resource) },
    wordFields(resource).chain((field) =>
      oneOf([`_sort=-${field}&_limit=2`, `distinct=${field}`, `fields=${field}`]),
    ),
    oneOf([
      ...words.map((word) => `_search=${word}`),
      '_limit=2&_offset=1',
      `cursor=${asJson({ id: 20 })}`,
    ]),
  );
}

/** The path of any read. */
export const read = fc
  .tuple(oneOf(['/api', '/v1']), oneOf(['projects', 'tasks']))
  .chain(([mount, resource]) =>
    fc.oneof(
      {
        weight: 5,
        arbitrary: fc
          .array(listParameter(resource), { minLength: 1, maxLength: 2 })
          .map((parts) => `${mount}/${resource}?${parts.join('&')}`),
      },
      fc
        .tuple(oneOf([5, 10, 15, 20, 30]), populate(resource))
        .map(([id, query]) => `${mount}/${resource}/${id}?${query}`),
    ),
  );

/** A value of a record, or of those that it is related to. */
export function valuePath(resource, depth) {
  const own = fc.oneof(
    wordFields(resource),
    hops(resource).chain(([name]) => oneOf([name, `${name}._count`])),
  );
  if (depth === 0) return own;
  const beyond = hops(resource).chain(([name, target]) =>
    valuePath(target, depth - 1).map((rest) => `${name}.${rest}`),
  );
  return fc.oneof(own, beyond);
}

/** The path of an aggregate. Each group comes with the sum of its records' ids, and its filter. */
export const aggregate = oneOf(['projects', 'tasks']).chain((resource) =>
  fc
    .tuple(
      fc.array(valuePath(resource, 2), { maxLength: 2 }),
      fc.oneof(
        fc.constant(''),
        filterParameter(resource),
        wordFields(resource).chain((field) =>
          oneOf([
            `max=${field}`,
            `countDistinct=${field}&_sort=-min.${field}`,
            `having[max][${field}]=red`,
          ]),
        ),
        hops(resource).map(([name]) => `avg=${name}._count`),
      ),
    )
    .map(
      ([groupBy, more]) =>
        `/api/${resource}/_aggregate?groupBy=${groupBy}&sum=id&_filters=true&${more}`,
    ),
);
