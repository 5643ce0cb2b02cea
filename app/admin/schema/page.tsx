export { DiagramScreen as default } from '@/components/schema/diagram-screen';
