export type { Context, ResourceRules, RuleWrite } from './context';
export { createRecords } from './create';
export { deleteRecord } from './delete';
export type { Answer } from './etag';
export { getRecord } from './get';
export { countRecords, listRecords, type Page } from './list';
export { resourceNamed } from './lookup';
export { Records } from './service';
export { updateRecord, updateRecords } from './update';
