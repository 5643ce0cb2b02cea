export { RecordScreen as default } from '@/components/records/form/record-screen';
