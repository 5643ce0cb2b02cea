import type { SchemaObject } from 'openapi3-ts/oas31';
import { traitsOf } from '../../../core/schema/built-in';
import type { Capabilities } from '../../capabilities';
import { type Call, flag, inQuery, objectOf, text } from '../parts';
import { idParameter, recordAnswer } from './records';
import type { Setting } from './setting';

const bytes: SchemaObject = { type: 'string', format: 'binary' };
const pixels: SchemaObject = { type: 'integer', minimum: 1 };
const fileUse = objectOf({
  resource: text,
  field: text,
  draft: { type: 'boolean' },
  total: { type: 'integer' },
  ids: { type: 'array', items: { type: ['string', 'integer'] } },
});

export function fileCalls(capabilities: Capabilities, { prefix }: Setting): Call[] {
  const { resource, actions, names } = capabilities;
  if (!traitsOf(resource).holdsFiles) return [];
  const upload: Call = {
    method: 'post',
    path: `${prefix}/media`,
    operationId: 'files.upload',
    summary: 'Upload a file',
    parameters: [inQuery('filename', text, 'Needed when the body is the file itself.')],
    requestBody: {
      required: true,
      content: {
        'multipart/form-data': { schema: objectOf({ file: bytes }, { alt: text }) },
        'application/octet-stream': { schema: bytes },
      },
    },
    responses: { 201: recordAnswer('The new record.', names.types.record) },
  };
  const download: Call = {
    method: 'get',
    path: `${prefix}/media/{id}/_file`,
    operationId: 'files.download',
    summary: 'Download a file',
    parameters: [
      idParameter(capabilities),
      inQuery('variant', text, 'The name of a smaller copy of an image.'),
      inQuery('width', pixels, 'Resizes an image. One of the setting `uploads.sizes`.'),
      inQuery('height', pixels, 'With `width`, crops an image around its focal point.'),
      inQuery('download', flag, 'Has a browser save the file.'),
    ],
    responses: {
      200: { description: 'The file.', content: { '*/*': { schema: bytes } } },
      206: { description: 'The range that was asked for.', content: { '*/*': { schema: bytes } } },
      302: { description: 'The file is in the storage, at `Location`.' },
    },
  };
  const replace: Call = {
    ...upload,
    method: 'put',
    path: download.path,
    operationId: 'files.replace',
    summary: 'Replace a file under its id',
    parameters: [idParameter(capabilities), ...(upload.parameters ?? [])],
    responses: { 200: recordAnswer('The changed record.', names.types.record) },
  };
  const uses = objectOf({ data: { type: 'array', items: fileUse } });
  const usage: Call = {
    method: 'get',
    path: `${prefix}/media/_usage`,
    operationId: 'files.usage',
    summary: 'Find where files are used',
    parameters: [
      {
        name: 'ids',
        in: 'query',
        required: true,
        schema: text,
        description: 'Up to 100 ids, with commas between them.',
      },
    ],
    responses: {
      200: {
        description: 'One entry for each field.',
        content: { 'application/json': { schema: uses } },
      },
    },
  };
  return [
    ...(actions.includes('create') && actions.includes('update') ? [replace] : []),
    ...(actions.includes('create') ? [upload] : []),
    ...(actions.includes('read') ? [download, usage] : []),
  ];
}
