export { recentActivity } from './recent';
export { WriteCounter } from './writes';
export { undoOperation } from './undo';
