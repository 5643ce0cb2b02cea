export { DashboardsScreen as default } from '@/components/dashboards/dashboards-screen';
