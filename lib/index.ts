/** What `import ... from 'snapline'` gives. The API client is `snapline/client`. */
export { type ErrorCode, type ErrorDetail, isSnaplineError, SnaplineError } from './errors';
