export { aggregateRecords, type GroupPage } from './aggregate';
export {
  type Affected,
  conditionOf,
  deleteByFilter,
  previewDeleteByFilter,
  readableMatches,
  type Selector,
  updateByFilter,
} from './by-filter';
export type { Context, ResourceRules, RuleWrite } from './context';
export { createRecords, prepareLoad } from './create';
export { deleteRecord, previewDelete } from './delete';
export type { Answer } from './etag';
export { getRecord } from './get';
export { countRecords, listRecords, type Page } from './list';
export { lockAhead, lockListed, type PlannedWrite } from './lock';
export { resourceNamed } from './lookup';
export { narrowRead } from './narrow';
export { Records } from './service';
export { updateRecord, updateRecords } from './update';
export {
  tallyUpserts,
  uniqueKeysOf,
  type Upserted,
  type UpsertOptions,
  upsertRecords,
} from './upsert';
export type { FeatureStep, Stored } from './write/feature-steps';
export { warningsIn } from './write/warnings';
export type { DeletePreview } from './write/delete-preview';
