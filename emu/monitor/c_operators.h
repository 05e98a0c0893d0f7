/* C's arithmetic on the guest's values, with the VAX's sizes. */
#ifndef EMU_MONITOR_C_OPERATORS_H
#define EMU_MONITOR_C_OPERATORS_H

#include "emu/debug/value.h"
#include "emu/monitor/operators.h"

/* Each replaces `*value` with the result, or fails with the debugger's error. */
bool c_apply_binary(ValueScope *scope, BinaryOperator which, Value *value, const Value *right);
bool c_apply_unary(ValueScope *scope, char sign, Value *value);
bool c_cast(ValueScope *scope, const Type *type, Value *value);

/* Whether a number or a pointer is not 0. */
bool c_truth(ValueScope *scope, const Value *value, bool *is_true);

#endif
