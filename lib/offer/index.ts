export type { Names } from './names';
export {
  fingerprintOf,
  type Offer,
  offersTo,
  type ReadableField,
  valueOptionsOf,
  type WritableField,
} from './offer';
export { operatorsFor } from './operators';
