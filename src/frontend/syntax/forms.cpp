#include "frontend/syntax/forms.h"

#include <llvm/ADT/StringExtras.h>

#include <map>

namespace stratify::frontend {
namespace {

struct Decision {
  Family family;
  Treatment treatment;
  llvm::StringLiteral names;  ///< One that ends in `*` is a prefix, and yields to a whole name.
};

constexpr Decision decisions[] = {
    {Family::attribute, Treatment::understood,
     "ARMInterrupt AVRInterrupt AVRSignal AnyX86Interrupt M68kInterrupt MSP430Interrupt MipsInterrupt "
     "RISCVInterrupt AddressSpace Alias AlignMac68k AlignNatural Aligned AlwaysInline ArmBuiltinAlias "
     "AsmLabel AssumeAligned Builtin BuiltinAlias C11NoReturn CPUDispatch CPUSpecific Cleanup Common Const "
     "Constructor Destructor GNUInline InternalLinkage LoaderUninitialized MSStruct MaxFieldAlignment Mode "
     "Naked NoCommon NoReturn NonNull Overloadable Packed PragmaClangBSSSection PragmaClangDataSection "
     "Pure ReturnsNonNull ReturnsTwice Section Target TargetVersion Thread TransparentUnion Weak "
     "WeakImport WeakRef"},
    // Calling conventions are part of a signature.
    {Family::attribute, Treatment::understood,
     "AArch64SVEPcs AArch64VectorPcs CDecl FastCall IntelOclBicc M68kRTD MSABI Pascal Pcs PreserveAll "
     "PreserveMost PreserveNone RISCVVectorCC RegCall StdCall SysVABI ThisCall VectorCall"},
    // These choose among translations that mean the same.
    {Family::attribute, Treatment::harmless,
     "AnyX86NoCallerSavedRegisters AnyX86NoCfCheck Artificial BTFDeclTag BTFTypeTag CFGuard "
     "CFICanonicalJumpTable CmseNSCall CmseNSEntry CodeAlign CodeModel CodeSeg Cold Convergent DLLExport* "
     "DLLImport* DisableSanitizerInstrumentation DisableTailCalls Flatten FunctionReturnThunks Hot "
     "HybridPatchable Leaf Likely LoopHint MayAlias MicroMips MinSize MinVectorWidth Mips16 MipsLongCall "
     "MipsShortCall NoBuiltin NoDebug NoDuplicate NoInline NoInstrumentFunction NoMerge NoMicroMips "
     "NoMips16 NoProfileFunction NoRandomizeLayout NoSanitize NoSpeculativeLoadHardening NoSplitStack "
     "NoStackProtector NoThrow NoUwtable NotTailCalled OptimizeNone PassObjectSize PatchableFunctionEntry "
     "PragmaClangRelroSection PragmaClangRodataSection PragmaClangTextSection Retain SelectAny "
     "SpeculativeLoadHardening StandaloneDebug StrictFP StrictGuardStackCheck TLSModel TargetClones "
     "TypeVisibility Uninitialized Unlikely Used Visibility WebAssemblyExportName WebAssemblyImportModule "
     "WebAssemblyImportName X86ForceAlignArgPointer XRay* ZeroCallUsedRegs"},
    // These are for warnings and other tools.
    {Family::attribute, Treatment::harmless,
     "Acquire* Allocating AnalyzerNoReturn Annotate AnnotateType ArgumentWithTypeTag "
     "ArmMveStrictPolymorphism Assert* Availability AvailableOnlyInDefaultEvalMethod Blocking CF* "
     "CallableWhen Callback CalledOnce Capability ConstInit Consumable* CountedBy* Deprecated Diagnose* "
     "EnableIf EnforceTCB* EnumExtensibility Error ExclusiveTrylockFunction ExternalSourceSymbol "
     "FallThrough FlagEnum Format FormatArg Guarded* LifetimeBound LockReturned LocksExcluded "
     "MIGServerRoutine MSAllocator NoDeref NoThreadSafetyAnalysis NonAllocating NonBlocking Ownership "
     "ParamTypestate PreferredType PtGuarded* ReadOnlyPlacement Release* RequiresCapability "
     "ReturnTypestate ScopedLockable Sentinel SetTypestate SharedTrylockFunction SizedBy* Suppress "
     "TestTypestate TryAcquireCapability TypeNonNull TypeNull* TypeTagForDatatype Unavailable "
     "UnsafeBufferUsage Unused UseHandle WarnUnused*"},
    // Like `restrict`, these promises are taken to be kept.
    {Family::attribute, Treatment::harmless, "AllocAlign AllocSize NoAlias NoEscape Restrict"},
    {Family::attribute, Treatment::unsupported,
     "AlignValue ArmIn ArmInOut ArmLocallyStreaming ArmNew ArmOut ArmPreserves ArmStreaming* BPF* Blocks "
     "IFunc InitSeg MaybeUndef MustTail Ptr32 Ptr64 RandomizeLayout SPtr UPtr WebAssemblyFuncref"},
    // Other languages.
    {Family::attribute, Treatment::unsupported,
     "AMDGPU* AbiTag AlwaysDestroy ArcWeakrefUnavailable CUDA* CXX* CapturedRecord CarriesDependency "
     "Clspv* Coro* EmptyBases ExcludeFromExplicitInstantiation Final HIP* HLSL* IB* InitPriority "
     "LTOVisibilityPublic LayoutVersion MSConstexpr MSInheritance MSNoVTable MSVtorDisp NS* NVPTXKernel "
     "NoDestroy NoUniqueAddress OMP* OS* ObjC* OpenCL* Override Owner Pointer PreferredName Reinitializes "
     "RenderScriptKernel ReqdWorkGroupSize SYCL* Swift* TrivialABI UsingIfExists Uuid "
     "VTablePointerAuthentication VecReturn VecTypeHint WorkGroupSizeHint"},
    // Only other versions of Clang than 19 have these.
    {Family::attribute, Treatment::understood, "ExtVectorType GCCStruct RISCVVLSCC"},
    {Family::attribute, Treatment::harmless,
     "ARMSaveFP CFISalt ExplicitInit FormatMatches InferredNoReturn LifetimeCaptureBy MallocSpan "
     "ModularFormat NoConvergent NoTrivialAutoVarInit NonString ReentrantCapability"},
    {Family::attribute, Treatment::unsupported,
     "ARMInterruptSaveFP ArmAgnostic Assumption Atomic DeviceKernel NoSpecializations OpenACC* PointerAuth "
     "Replaceable "
     "RootSignature TriviallyRelocatable"},
    {Family::statement, Treatment::unsupported, "DeferStmt HLSL* MatrixSingleSubscriptExpr"},
    {Family::type, Treatment::understood, "PredefinedSugar"},
    {Family::type, Treatment::unsupported, "HLSL*"},
    {Family::declaration, Treatment::unsupported, "HLSL* OpenACC* OutlinedFunction"},
    {Family::builtin, Treatment::understood, "__builtin_c23_va_start"},
    {Family::builtin, Treatment::approximated, "__builtin_stack_address"},
    {Family::builtin, Treatment::unsupported,
     "__builtin_counted_by_ref __builtin_invoke __builtin_masked_* __builtin_trivially_relocate"},
    {Family::dropped, Treatment::understood,
     "address at interrupt interrupt_handler io io_low isr naked noinit persistent progmem signal"},
    {Family::dropped, Treatment::harmless,
     "OS_main OS_task access aligned_u64 assume cf_check cmse_nonsecure_* critical designated_init "
     "expected_throw externally_visible far fd_arg* fentry_* force_align_arg_pointer function_return "
     "indirect_branch indirect_return long_call lower malloc ms_hook_prologue near no_gccisr no_icf "
     "no_reorder no_sanitize_* no_stack_limit nocf_check noclone noipa nonnull_if_nonzero nonstring noplt "
     "nospec null_terminated_string_arg optimize reentrant regparm short_call simd stack_protect "
     "strict_flex_array strub tainted_args upper wakeup warn_if_not_aligned cdecl stdcall fastcall "
     "dllexport dllimport"},
    {Family::dropped, Treatment::unsupported, "copy hardbool scalar_storage_order symver"},
    {Family::cast, Treatment::understood,
     "ArrayToPointerDecay AtomicToNonAtomic BitCast BuiltinFnToFnPtr FloatingCast FloatingToBoolean "
     "FloatingToIntegral FunctionToPointerDecay IntegralCast IntegralToBoolean IntegralToFloating "
     "IntegralToPointer LValueToRValue LValueToRValueBitCast NoOp NonAtomicToAtomic NullToPointer "
     "PointerToBoolean PointerToIntegral ToUnion ToVoid"},
    {Family::cast, Treatment::approximated,
     "BooleanToSignedIntegral FloatingComplex* FloatingRealToComplex IntegralComplex* "
     "IntegralRealToComplex VectorSplat"},
    {Family::cast, Treatment::unsupported,
     "ARC* AddressSpaceConversion AnyPointerToBlockPointerCast BaseToDerived* "
     "BlockPointerToObjCPointerCast CPointerToObjCPointerCast ConstructorConversion "
     "CopyAndAutoreleaseBlockObject Dependent DerivedToBase* Dynamic FixedPoint* FloatingToFixedPoint "
     "HLSL* IntToOCLSampler IntegralToFixedPoint LValueBitCast MatrixCast MemberPointerToBoolean "
     "NullToMemberPointer ObjC* ReinterpretMemberPointer UncheckedDerivedToBase UserDefinedConversion "
     "ZeroToOCLOpaqueType"},
    {Family::statement, Treatment::understood,
     "AddrLabelExpr ArraySubscriptExpr AtomicExpr AttributedStmt BinaryConditionalOperator BinaryOperator "
     "BreakStmt BuiltinBitCastExpr CStyleCastExpr CXXBoolLiteralExpr CXXNullPtrLiteralExpr CallExpr "
     "CaseStmt CharacterLiteral ChooseExpr CompoundAssignOperator CompoundLiteralExpr CompoundStmt "
     "ConditionalOperator ConstantExpr ContinueStmt DeclRefExpr DeclStmt DefaultStmt DesignatedInitExpr "
     "DesignatedInitUpdateExpr DoStmt EmbedExpr ExprWithCleanups ExtVectorElementExpr FloatingLiteral "
     "ForStmt GCCAsmStmt GenericSelectionExpr GotoStmt IfStmt ImplicitCastExpr ImplicitValueInitExpr "
     "IndirectGotoStmt InitListExpr IntegerLiteral LabelStmt MaterializeTemporaryExpr MemberExpr "
     "NoInitExpr NullStmt OffsetOfExpr OpaqueValueExpr ParenExpr PredefinedExpr ReturnStmt StmtExpr "
     "StringLiteral SwitchStmt TypeTraitExpr UnaryExprOrTypeTraitExpr UnaryOperator VAArgExpr WhileStmt"},
    {Family::statement, Treatment::approximated,
     "ConvertVectorExpr ImaginaryLiteral ShuffleVectorExpr SourceLocExpr"},
    {Family::statement, Treatment::unsupported,
     "ArrayInit* ArraySectionExpr ArrayTypeTraitExpr AsTypeExpr BlockExpr CUDA* CXX* CapturedStmt "
     "CoawaitExpr ConceptSpecializationExpr CoreturnStmt CoroutineBodyStmt CoyieldExpr Dependent* "
     "ExpressionTraitExpr FixedPointLiteral FunctionParmPackExpr GNUNullExpr LambdaExpr MS* "
     "MatrixSubscriptExpr OMP* ObjC* OpenACC* Pack* ParenListExpr PseudoObjectExpr RecoveryExpr "
     "RequiresExpr SEH* SYCL* SizeOfPackExpr Subst* TypoExpr Unresolved* UserDefinedLiteral"},
    {Family::type, Treatment::understood,
     "Adjusted Atomic Attributed Auto BTFTagAttributed BitInt Builtin ConstantArray CountAttributed "
     "Decayed Elaborated Enum FunctionNoProto FunctionProto IncompleteArray MacroQualified Paren Pointer "
     "Record TypeOf TypeOfExpr Typedef VariableArray"},
    {Family::type, Treatment::approximated, "Complex ExtVector Vector"},
    {Family::type, Treatment::unsupported,
     "ArrayParameter BlockPointer ConstantMatrix Decltype Deduced* Dependent* InjectedClassName "
     "LValueReference MemberPointer ObjC* Pack* Pipe RValueReference Subst* Template* UnaryTransform "
     "UnresolvedUsing Using"},
    {Family::builtin_type, Treatment::understood,
     "Bool BuiltinFn Char_S Char_U Double Float Int Int128 Long LongLong NullPtr SChar Short UChar UInt "
     "UInt128 ULong ULongLong UShort Void"},
    {Family::builtin_type, Treatment::approximated, "BFloat16 Float128 Float16 Half Ibm128 LongDouble"},
    {Family::builtin_type, Treatment::unsupported,
     "ARCUnbridgedCast Accum ArraySection BoundMember Char16 Char32 Char8 Dependent Fract "
     "IncompleteMatrixIdx LongAccum LongFract OCL* OMP* ObjC* Overload PseudoObject Sat* ShortAccum "
     "ShortFract UAccum UFract ULongAccum ULongFract UShortAccum UShortFract UnknownAny UnresolvedTemplate "
     "WChar_S WChar_U"},
    {Family::declaration, Treatment::understood,
     "Enum EnumConstant Field Function IndirectField Label ParmVar Record TranslationUnit Typedef Var"},
    // What assembly at file scope defines has no body in C.
    {Family::declaration, Treatment::harmless,
     "Empty ExternCContext FileScopeAsm PragmaComment PragmaDetectMismatch StaticAssert"},
    {Family::declaration, Treatment::unsupported,
     "AccessSpec Binding Block BuiltinTemplate CXX* Captured ClassTemplate* Concept ConstructorUsingShadow "
     "Decomposition Export Friend* FunctionTemplate Implicit* Import LifetimeExtendedTemporary "
     "LinkageSpec MS* Namespace* NonTypeTemplateParm OMP* ObjC* RequiresExprBody Template* TopLevelStmt "
     "TypeAlias* UnnamedGlobalConstant Unresolved* Using* VarTemplate*"},
    {Family::builtin, Treatment::understood,
     "__atomic_* __builtin_add_overflow __builtin_addc* __builtin_alloca* __builtin_assume "
     "__builtin_dynamic_object_size __builtin_longjmp __builtin_mul_overflow __builtin_object_size "
     "__builtin_sadd* __builtin_setjmp __builtin_smul* __builtin_ssub* __builtin_sub_overflow "
     "__builtin_subc* __builtin_trap __builtin_uadd* __builtin_umul* __builtin_unreachable __builtin_usub* "
     "__builtin_va_* __builtin_verbose_trap __c11_atomic_* __scoped_atomic_* __sync_*"},
    {Family::builtin, Treatment::approximated,
     "__builtin_annotation __builtin_cpu_init __builtin_debugtrap __builtin_dwarf_* "
     "__builtin_extend_pointer __builtin_extract_return_addr __builtin_flt_rounds __builtin_frame_address "
     "__builtin_frob_return_addr __builtin_nondeterministic_value __builtin_readcyclecounter "
     "__builtin_readsteadycounter __builtin_return_address __builtin_unwind_init __builtin___clear_cache "
     "__warn_memset_zero_len __xray_*"},
    {Family::builtin, Treatment::unsupported,
     "__arithmetic_fence __builtin_assume_separate_storage __builtin_call_with_static_chain "
     "__builtin_char_memchr "
     "__builtin_dump_struct __builtin_eh_return __builtin_init_dwarf_reg_size_table __builtin_launder "
     "__builtin_memcpy_inline __builtin_memset_inline __builtin_ms_va_* __builtin_nontemporal_* "
     "__builtin_operator_* __builtin_os_log_* __builtin_preserve_access_index __builtin_ptrauth_* "
     "__builtin_set_flt_rounds __builtin_stdarg_start __hip_* __opencl_*"},
    // These change how floats are rounded.
    {Family::builtin, Treatment::unsupported,
     "__builtin_arm_set_fpscr __builtin_ia32_ldmxcsr __builtin_mtfsf __builtin_setrnd _mm_setcsr"},
};

using DecisionIndex = std::map<std::pair<Family, std::string_view>, Treatment>;

DecisionIndex index_decisions() {
  DecisionIndex index;
  for (const Decision& decision : decisions)
    for (const llvm::StringRef name : llvm::split(decision.names, ' '))
      index.try_emplace({decision.family, name}, decision.treatment);
  return index;
}

}  // namespace

std::optional<Treatment> treatment_of(Family family, std::string_view name) {
  static const DecisionIndex index = index_decisions();
  if (const auto whole = index.find({family, name}); whole != index.end()) return whole->second;
  for (; !name.empty(); name.remove_suffix(1)) {
    const std::string prefix = std::string(name) + '*';
    if (const auto found = index.find({family, prefix}); found != index.end()) return found->second;
  }
  return std::nullopt;
}

}  // namespace stratify::frontend
