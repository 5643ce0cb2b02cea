export { VersionsScreen as default } from '@/components/schema/versions-screen';
