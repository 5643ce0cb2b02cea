import { defineModel, types } from 'snapline';

export default defineModel({
  access: { read: 'owner', create: 'owner', update: 'owner', delete: 'owner' },
  ownerField: 'ownerId',
  fields: {
    title: types.string({ required: true, maxLength: 200 }),
    done: types.boolean({ required: true, default: false }),
    owner: types.relation({ target: 'users', type: 'many-to-one', onDelete: 'cascade' }),
  },
});
