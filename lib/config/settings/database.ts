import { setting } from '../setting';
import { boolean, integer, parsed, url } from '../values';

const schemaName = parsed(
  'a name of up to 63 letters, digits and underscores, other than snapline and pg_*',
  (name) => (/^(?!snapline$|pg_)[A-Za-z_]\w{0,62}$/.test(name) ? name : undefined),
);

export const database = {
  url: setting({
    variable: 'DATABASE_URL',
    schema: url('postgres', 'postgresql'),
    secret: true,
    description: 'Any PostgreSQL 15 or later. Unset, Snapline runs its embedded server.',
  }),
  poolSize: setting({
    schema: integer(1, 1_000),
    default: '10',
    description: 'The most connections that one instance opens.',
  }),
  prepare: setting({
    schema: boolean,
    description:
      'Use prepared statements, which are faster but which some poolers refuse. ' +
      'Unset, they are on with the embedded server and off with DATABASE_URL.',
  }),
  schema: setting({
    schema: schemaName,
    default: 'public',
    description: 'The PostgreSQL schema in which the tables of new resources are made.',
  }),
};
