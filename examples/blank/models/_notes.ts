// A name that starts with `_` is skipped. Rename this file to notes.ts, and /api/notes exists.
import { defineModel, types } from 'snapline';

export default defineModel({
  access: { read: 'public' },
  fields: {
    title: types.string({ required: true, searchable: true, sortable: true }),
    body: types.text({ contentType: 'markdown' }),
  },
});
