import { testPlantedFaults } from './testing/planted-faults.js';

testPlantedFaults('rest');
