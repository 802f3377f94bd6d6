//! Building IR over 32-bit words, without inkwell's ceremony.

use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::basic_block::BasicBlock;
use inkwell::builder::{Builder, BuilderError};
use inkwell::context::Context;
use inkwell::module::{Linkage, Module};
use inkwell::types::{BasicType, IntType};
use inkwell::values::{
    BasicMetadataValueEnum, BasicValue, CallSiteValue, FunctionValue, GlobalValue,
    InstructionValue, IntValue, LLVMTailCallKind, PhiValue, PointerValue,
};
use inkwell::{GlobalVisibility, IntPredicate};

use crate::Platform;

/// How often a condition is expected to hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Odds {
    Even,
    Likely,
    /// So surely that the other way is cold. PowerPC gets a static hint only at such odds.
    Certain,
    /// So many times for so many that it does not.
    Of(u32, u32),
}

/// A local variable. LLVM keeps it in a register when it optimises.
#[derive(Clone, Copy)]
pub struct Variable<'c>(PointerValue<'c>);

/// Fills one function.
pub struct Ir<'c> {
    pub context: &'c Context,
    pub builder: Builder<'c>,
    pub function: FunctionValue<'c>,
    pub word_type: IntType<'c>,
    address_type: IntType<'c>,
    has_weights: bool,
}

/// A builder fails only if it has no position, and this one always has.
fn built<T>(result: Result<T, BuilderError>) -> T {
    result.expect("the builder has a position")
}

impl<'c> Ir<'c> {
    /// Starts at a new entry block.
    pub fn new(
        context: &'c Context,
        function: FunctionValue<'c>,
        target: Platform,
        has_weights: bool,
    ) -> Self {
        let builder = context.create_builder();
        builder.position_at_end(context.append_basic_block(function, "entry"));
        let address_type =
            if target.pointer_bytes() == 4 { context.i32_type() } else { context.i64_type() };
        Self {
            context,
            builder,
            function,
            word_type: context.i32_type(),
            address_type,
            has_weights,
        }
    }

    pub fn word(&self, value: u32) -> IntValue<'c> {
        self.word_type.const_int(value.into(), false)
    }

    pub fn block(&self, name: &str) -> BasicBlock<'c> {
        self.context.append_basic_block(self.function, name)
    }

    /// A block that follows the current one in the listing.
    pub fn next_block(&self, name: &str) -> BasicBlock<'c> {
        self.context.insert_basic_block_after(self.current(), name)
    }

    pub fn current(&self) -> BasicBlock<'c> {
        self.builder.get_insert_block().expect("the builder has a position")
    }

    pub fn at(&self, block: BasicBlock<'c>) {
        self.builder.position_at_end(block);
    }

    fn add_bytes(&self, base: PointerValue<'c>, bytes: IntValue<'c>) -> PointerValue<'c> {
        // SAFETY: this only builds an instruction; a byte index is valid for any pointer.
        built(unsafe { self.builder.build_gep(self.context.i8_type(), base, &[bytes], "") })
    }

    /// `base` plus an unsigned number of bytes.
    pub fn index(&self, base: PointerValue<'c>, bytes: IntValue<'c>) -> PointerValue<'c> {
        self.add_bytes(base, self.widen(bytes))
    }

    pub fn offset(&self, base: PointerValue<'c>, bytes: i64) -> PointerValue<'c> {
        if bytes == 0 {
            base
        } else {
            self.add_bytes(base, self.address_type.const_int(bytes as u64, true))
        }
    }

    pub fn load(&self, base: PointerValue<'c>, bytes: impl Into<i64>) -> IntValue<'c> {
        built(self.builder.build_load(self.word_type, self.offset(base, bytes.into()), ""))
            .into_int_value()
    }

    /// A load that LLVM does not join with its neighbours, which would stall on recent stores.
    pub fn load_alone(&self, base: PointerValue<'c>, bytes: impl Into<i64>) -> IntValue<'c> {
        let value = self.load(base, bytes);
        let load = value.as_instruction().expect("a load is an instruction");
        load.set_volatile(true).expect("a load may be volatile");
        value
    }

    /// `value` in as many bits as an address has.
    pub fn widen(&self, value: IntValue<'c>) -> IntValue<'c> {
        built(self.builder.build_int_z_extend_or_bit_cast(value, self.address_type, ""))
    }

    /// Such a value as a word.
    pub fn narrow(&self, value: IntValue<'c>) -> IntValue<'c> {
        built(self.builder.build_int_truncate_or_bit_cast(value, self.word_type, ""))
    }

    /// Stores a word and then a zero, in one go where a register holds both.
    pub fn store_with_zero(&self, base: PointerValue<'c>, value: IntValue<'c>) {
        // Our 64-bit targets are all little-endian.
        self.store(base, 0, self.widen(value));
        if self.address_type == self.word_type {
            self.store(base, 4, self.word(0));
        }
    }

    pub fn store(&self, base: PointerValue<'c>, bytes: impl Into<i64>, value: IntValue<'c>) {
        built(self.builder.build_store(self.offset(base, bytes.into()), value));
    }

    /// The address of the word at `index`.
    pub fn element(&self, base: PointerValue<'c>, index: IntValue<'c>) -> PointerValue<'c> {
        let index =
            built(self.builder.build_int_z_extend_or_bit_cast(index, self.address_type, ""));
        self.add_bytes(
            base,
            built(self.builder.build_int_mul(index, self.address_type.const_int(4, false), "")),
        )
    }

    /// How many items of `size` bytes lie between two addresses.
    pub fn distance(
        &self,
        from: PointerValue<'c>,
        to: PointerValue<'c>,
        size: u32,
    ) -> IntValue<'c> {
        let item = self.context.i8_type().array_type(size);
        let count = built(self.builder.build_ptr_diff(item, to, from, ""));
        built(self.builder.build_int_truncate_or_bit_cast(count, self.word_type, ""))
    }

    /// A value on the stack, which the optimiser keeps in a register. It may be made in any block.
    pub fn variable(&self, value: impl BasicValue<'c>) -> Variable<'c> {
        let variable = Variable(self.stack_place(value.as_basic_value_enum().get_type()));
        self.set(variable, value);
        variable
    }

    /// A variable's place, with nothing in it yet.
    pub fn stack_place(&self, content: impl BasicType<'c>) -> PointerValue<'c> {
        let builder = self.context.create_builder();
        let entry = self.function.get_first_basic_block().expect("`new` made an entry block");
        match entry.get_first_instruction() {
            Some(first) => builder.position_before(&first),
            None => builder.position_at_end(entry),
        }
        built(builder.build_alloca(content, ""))
    }

    pub fn get(&self, variable: Variable<'c>) -> IntValue<'c> {
        self.load(variable.0, 0)
    }

    pub fn get_pointer(&self, variable: Variable<'c>) -> PointerValue<'c> {
        built(self.builder.build_load(variable.0.get_type(), variable.0, "")).into_pointer_value()
    }

    pub fn set(&self, variable: Variable<'c>, value: impl BasicValue<'c>) {
        built(self.builder.build_store(variable.0, value));
    }

    pub fn select(
        &self,
        condition: IntValue<'c>,
        then: IntValue<'c>,
        otherwise: IntValue<'c>,
    ) -> IntValue<'c> {
        built(self.builder.build_select(condition, then, otherwise, "")).into_int_value()
    }

    pub fn least(&self, left: IntValue<'c>, right: IntValue<'c>) -> IntValue<'c> {
        self.select(self.compare(IntPredicate::ULT, left, right), left, right)
    }

    /// The bits of `ones` where `mask` has a one, and elsewhere those of `zeros`.
    pub fn blend(
        &self,
        mask: IntValue<'c>,
        ones: IntValue<'c>,
        zeros: IntValue<'c>,
    ) -> IntValue<'c> {
        let change = built(self.builder.build_xor(ones, zeros, ""));
        built(self.builder.build_xor(zeros, built(self.builder.build_and(change, mask, "")), ""))
    }

    /// Calls a function that returns nothing.
    pub fn perform(&self, function: FunctionValue<'c>, arguments: &[BasicMetadataValueEnum<'c>]) {
        built(self.builder.build_call(function, arguments, ""));
    }

    pub fn add(&self, value: IntValue<'c>, constant: u32) -> IntValue<'c> {
        built(self.builder.build_int_add(value, self.word(constant), ""))
    }

    /// A [widened](Self::widen) value plus a constant, which takes it to no negative number.
    pub fn add_wide(&self, value: IntValue<'c>, constant: i64) -> IntValue<'c> {
        let constant = self.address_type.const_int(constant as u64, true);
        built(self.builder.build_int_add(self.widen(value), constant, ""))
    }

    pub fn and(&self, value: IntValue<'c>, mask: u32) -> IntValue<'c> {
        built(self.builder.build_and(value, self.word(mask), ""))
    }

    pub fn or(&self, value: IntValue<'c>, other: IntValue<'c>) -> IntValue<'c> {
        built(self.builder.build_or(value, other, ""))
    }

    pub fn multiply(&self, value: IntValue<'c>, factor: u32) -> IntValue<'c> {
        built(self.builder.build_int_mul(value, self.word(factor), ""))
    }

    pub fn shift_right(&self, value: IntValue<'c>, bits: u32) -> IntValue<'c> {
        built(self.builder.build_right_shift(value, self.word(bits), false, ""))
    }

    pub fn rotate_right(&self, value: IntValue<'c>, bits: u32) -> IntValue<'c> {
        let low = self.shift_right(value, bits);
        self.or(low, built(self.builder.build_left_shift(value, self.word(32 - bits), "")))
    }

    pub fn compare(
        &self,
        predicate: IntPredicate,
        left: IntValue<'c>,
        right: IntValue<'c>,
    ) -> IntValue<'c> {
        built(self.builder.build_int_compare(predicate, left, right, ""))
    }

    pub fn is(&self, value: IntValue<'c>, constant: u32) -> IntValue<'c> {
        self.compare(IntPredicate::EQ, value, self.word(constant))
    }

    pub fn is_not(&self, value: IntValue<'c>, constant: u32) -> IntValue<'c> {
        self.compare(IntPredicate::NE, value, self.word(constant))
    }

    pub fn is_below(&self, value: IntValue<'c>, constant: u32) -> IntValue<'c> {
        self.compare(IntPredicate::ULT, value, self.word(constant))
    }

    pub fn call(
        &self,
        function: FunctionValue<'c>,
        arguments: &[BasicMetadataValueEnum<'c>],
    ) -> IntValue<'c> {
        let call = built(self.builder.build_call(function, arguments, ""));
        // The ABI goes by the attributes of the call, which must match the declaration's.
        for place in word_places(function) {
            function.attributes(place).into_iter().for_each(|it| call.add_attribute(place, it));
        }
        call.try_as_basic_value().unwrap_basic().into_int_value()
    }

    /// Leaves for a function of the same type, which returns to this one's caller.
    pub fn tail_call(&self, function: FunctionValue<'c>, arguments: &[BasicMetadataValueEnum<'c>]) {
        let result = self.call(function, arguments);
        let call = result.as_instruction().and_then(|call| CallSiteValue::try_from(call).ok());
        call.expect("this is a call")
            .set_tail_call_kind(LLVMTailCallKind::LLVMTailCallKindMustTail);
        self.finish(result);
    }

    pub fn jump(&self, target: BasicBlock<'c>) {
        built(self.builder.build_unconditional_branch(target));
    }

    pub fn branch(
        &self,
        condition: IntValue<'c>,
        odds: Odds,
        then: BasicBlock<'c>,
        otherwise: BasicBlock<'c>,
    ) {
        let branch = built(self.builder.build_conditional_branch(condition, then, otherwise));
        match odds {
            Odds::Even => {}
            Odds::Likely => self.weigh(branch, &[8, 1]),
            Odds::Certain => self.weigh(branch, &[20_000, 1]),
            Odds::Of(then, otherwise) => self.weigh(branch, &[then, otherwise]),
        }
    }

    /// Goes on in a new block if `condition` holds.
    pub fn require(&self, condition: IntValue<'c>, odds: Odds, otherwise: BasicBlock<'c>) {
        let next = self.next_block("");
        self.branch(condition, odds, next, otherwise);
        self.at(next);
    }

    /// Goes on in a new block unless `condition` holds.
    pub fn leave_if(&self, condition: IntValue<'c>, odds: Odds, target: BasicBlock<'c>) {
        let next = self.next_block("");
        self.branch(condition, odds, target, next);
        self.at(next);
    }

    pub fn switch(
        &self,
        value: IntValue<'c>,
        cases: impl IntoIterator<Item = (u32, BasicBlock<'c>)>,
        default: BasicBlock<'c>,
    ) -> InstructionValue<'c> {
        let cases: Vec<_> =
            cases.into_iter().map(|(case, target)| (self.word(case), target)).collect();
        built(self.builder.build_switch(value, default, &cases))
    }

    /// Says how often a branch goes each way. A switch's first way is its default.
    pub fn weigh(&self, branch: InstructionValue<'c>, weights: &[u32]) {
        if self.has_weights {
            let name = self.context.metadata_string("branch_weights").into();
            let weights = weights.iter().map(|&weight| self.word(weight).into());
            let node =
                self.context.metadata_node(&[name].into_iter().chain(weights).collect::<Vec<_>>());
            branch.set_metadata(node, self.context.get_kind_id("prof")).expect("this is a node");
        }
    }

    /// Starts `block` with the word that each way into it brings.
    pub fn merge(
        &self,
        block: BasicBlock<'c>,
        ways: &[(IntValue<'c>, BasicBlock<'c>)],
    ) -> IntValue<'c> {
        self.at(block);
        self.phi(ways).as_basic_value().into_int_value()
    }

    /// The same in the current block, for a loop to add its own ways to.
    pub fn phi(&self, ways: &[(IntValue<'c>, BasicBlock<'c>)]) -> PhiValue<'c> {
        let kind = ways.first().map_or(self.word_type, |way| way.0.get_type());
        let phi = built(self.builder.build_phi(kind, ""));
        ways.iter().for_each(|(value, from)| phi.add_incoming(&[(value, *from)]));
        phi
    }

    pub fn finish(&self, value: IntValue<'c>) {
        built(self.builder.build_return(Some(&value)));
    }

    pub fn unreachable(&self) {
        built(self.builder.build_unreachable());
    }
}

/// A constant that only its own module sees.
pub fn constant<'c>(
    module: &Module<'c>,
    name: &str,
    value: impl BasicValue<'c>,
) -> GlobalValue<'c> {
    let global = module.add_global(value.as_basic_value_enum().get_type(), None, name);
    global.set_initializer(&value);
    global.set_constant(true);
    global.set_linkage(Linkage::Private);
    global
}

/// Lets the other parts of the program see `function`, and nothing else.
pub fn hide(function: FunctionValue) {
    function.as_global_value().set_visibility(GlobalVisibility::Hidden);
}

/// How a word fills a register, as 64-bit PowerPC's ABI needs to be told.
#[derive(Clone, Copy)]
pub enum Extension {
    /// For a `u32`.
    Zero,
    /// For C's `int`.
    Sign,
}

/// Marks the words that `function` takes and returns.
pub fn extend_words(function: FunctionValue, extension: Extension) {
    let name = match extension {
        Extension::Zero => "zeroext",
        Extension::Sign => "signext",
    };
    let kind = Attribute::get_named_enum_kind_id(name);
    let extended = function.get_type().get_context().create_enum_attribute(kind, 0);
    word_places(function).for_each(|place| function.add_attribute(place, extended));
}

/// The parameters that are words, and the result, which always is one.
fn word_places(function: FunctionValue) -> impl Iterator<Item = AttributeLoc> {
    let words = (0..).zip(function.get_param_iter()).filter(|(_, it)| it.is_int_value());
    words.map(|(index, _)| AttributeLoc::Param(index)).chain([AttributeLoc::Return])
}
