export {
  characteristics,
  type Background,
  type Characteristics,
  type Speed,
} from './hyperbolicity.js';
export { PrincipalPart } from './principal-part.js';
export { slicingSpeed } from './slicing.js';
