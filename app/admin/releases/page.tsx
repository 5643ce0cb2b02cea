export { ReleasesScreen as default } from '@/components/records/releases/releases-screen';
