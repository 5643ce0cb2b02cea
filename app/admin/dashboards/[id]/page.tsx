export { DashboardScreen as default } from '@/components/dashboards/dashboard-screen';
