export { type HistoryEntry, listHistory } from './list';
export type { EntryPage, Paging } from './page';
export { type RestoreOptions, restoreRecord } from './restore';
export { deleteOldEvents } from './retention';
export { describeWrite, undoWrite, type WriteSummary } from './undo-write';
export { emptyTrash, listDeleted, listTrash, purgeRecord, type TrashEntry } from './trash';
