import { Floats } from "./memory";

/** In the order of `KERNEL_OPERATORS` in core/expression/operators.ts. */
enum Operator {
  Add,
  Subtract,
  Multiply,
  Divide,
  Power,
}

/** Unlike R's, NA^0 stays missing, so that a gap in a layer is never filled in. */
function power(a: f64, b: f64): f64 {
  return b == 2 ? a * a : b == 3 ? a * a * a : a != a ? NaN : Math.pow(a, b);
}

/** Value by value. An operand of one value is repeated. The result overwrites the longer operand. */
export function arithmetic(operator: Operator, left: Floats, right: Floats): Floats {
  const out = left.length == 1 ? right : left;
  const leftStep = i32(left.length != 1);
  const rightStep = i32(right.length != 1);
  for (let i = 0; i < out.length; i++) {
    const a = left[i * leftStep];
    const b = right[i * rightStep];
    if (operator == Operator.Add) out[i] = a + b;
    else if (operator == Operator.Subtract) out[i] = a - b;
    else if (operator == Operator.Multiply) out[i] = a * b;
    else out[i] = operator == Operator.Divide ? a / b : power(a, b);
  }
  return out;
}
