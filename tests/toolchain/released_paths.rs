//! Every public path of every release. This file fails to compile if one of them is lost.

#![allow(unused_imports)]

use fufcc::{
    Cache as _, Error as _, Key as _, LinkKind as _, Result as _, Runner as _, Scratch as _,
    link as _, runtime_archive as _, write_output as _,
};

use fufcc_frontend::ale::tree::{
    Clause as _, Description as _, FeatureId as _, Goal as _, Kind as _, Letters as _,
    LexicalRule as _, ListTypes as _, Morph as _, Program as _, Relation as _, RelationId as _,
    Restriction as _, Role as _, Test as _, Type as _, TypeId as _, Variable as _,
};
use fufcc_frontend::ale::{LoadOptions as _, WARNINGS as _, listing as _, load as _};
use fufcc_frontend::diagnostic::{Diagnostic as _, Severity as _};
use fufcc_frontend::fuf::tree::{
    Alt as _, AltKind as _, Atom as _, BinaryOp as _, Branch as _, Climb as _, Constraint as _,
    ConstraintKind as _, Cset as _, Definition as _, Expr as _, Fd as _, FeatureType as _,
    Item as _, Leaf as _, LexiconEntry as _, Name as _, Path as _, PathStart as _,
    PatternItem as _, ProceduralType as _, Program as _, Settings as _, Test as _, UnaryOp as _,
    Wait as _,
};
use fufcc_frontend::fuf::{
    Limits as _, LoadOptions as _, WARNINGS as _, listing as _, load as _, load_text as _,
};
use fufcc_frontend::patti::tree::{
    COLUMNS as _, Feature as _, Hierarchy as _, Label as _, Pattern as _, Program as _, State as _,
    Test as _, TextTest as _, Transition as _, Type as _, Value as _, Variable as _,
};
use fufcc_frontend::patti::{WARNINGS as _, dot as _, listing as _, load as _, load_text as _};
use fufcc_frontend::source::{
    FileId as _, FileSystem as _, MemoryFileSystem as _, Sources as _, Span as _,
};

use fufcc_llvm_backend::ale::{Parser as _, runtime_symbols as _};
use fufcc_llvm_backend::entry::{Entry as _, Library as _, Main as _, image_symbol as _};
use fufcc_llvm_backend::fuf::{Realizer as _, runtime_symbols as _};
use fufcc_llvm_backend::patti::Matcher as _;
use fufcc_llvm_backend::{
    Emit as _, Error as _, Generator as _, Jit as _, OptLevel as _, Target as _, emit as _,
    inkwell as _, objects as _,
};

use fufcc_midend::ale::m3::{
    Block as _, Cell as _, Exit as _, Module as _, Op as _, Procedure as _, ProcedureId as _,
    Slot as _, TypeSet as _, Word as _,
};
use fufcc_midend::ale::{Interpreter as _, compile as _, listing as _, signature_graph as _};
use fufcc_midend::fuf::debug::notes::Notes as _;
use fufcc_midend::fuf::debug::{
    Explainer as _, Observer as _, Tally as _, Trace as _, unknown as _,
};
use fufcc_midend::fuf::lint::{WARNINGS as _, lint as _};
use fufcc_midend::fuf::m3::{
    Arc as _, Block as _, Exit as _, Instruction as _, Module as _, Op as _,
};
use fufcc_midend::fuf::pictures::{alt as _, definitions as _, types as _};
use fufcc_midend::fuf::{Interpreter as _, compile as _, compile_observed as _, listing as _};
use fufcc_midend::passes::{Pass as _, Passes as _};
use fufcc_midend::patti::m3::{
    Automaton as _, Check as _, Condition as _, Dense as _, Entry as _, Label as _, Module as _,
    Node as _, Scanner as _, Step as _,
};
use fufcc_midend::patti::{Interpreter as _, compile as _, listing as _};
use fufcc_midend::scoped::{Changes as _, Scoped as _, common as _};
use fufcc_midend::types::TypeGraph as _;

use fufcc_runtime::ale::capi::exports as _;
use fufcc_runtime::ale::layout::frame::{CALLER as _, RETURN as _, SLOTS as _};
use fufcc_runtime::ale::layout::register::{
    CHOICE as _, DAUGHTERS as _, FIRED as _, FRAME as _, FUEL as _, HEAP as _, INEQUATIONS as _,
    LIMITS as _, MACHINE as _, RESULT as _, STORE_SIZE as _, TRAIL as _,
};
use fufcc_runtime::ale::layout::{
    CHART as _, Event as _, FeatureId as _, Header as _, Label as _, NO_INEQUATIONS as _,
    SiteId as _, TypeId as _, WORD as _, choice as _, is_link as _,
};
use fufcc_runtime::ale::native::{Helper as _, fufcc_ale_main as _, load as _};
use fufcc_runtime::ale::options::{Output as _, RunOptions as _};
use fufcc_runtime::ale::program::parse as _;
use fufcc_runtime::ale::tables::{
    Constraint as _, Empty as _, Feature as _, Probe as _, Procedure as _, Role as _,
    Signature as _, Site as _, Starter as _, Tables as _, Type as _,
};
use fufcc_runtime::ale::{
    Code as _, Grammar as _, Graph as _, Machine as _, Outcome as _, Parser as _, Settings as _,
    Start as _, Stop as _,
};
use fufcc_runtime::batch::{Streams as _, run as _, start as _};
use fufcc_runtime::capi::{ABI_VERSION as _, EXPORTS as _, HEADER as _, RELEASE as _, Status as _};
use fufcc_runtime::decode::{Decoder as _, decode as _};
use fufcc_runtime::dot::{ACCENT as _, centred as _, flush_left as _, header as _};
use fufcc_runtime::fuf::atoms::{
    AtomEntry as _, AtomTable as _, Family as _, fold as _, identity as _,
};
use fufcc_runtime::fuf::callbacks::{Callback as _, opaque as _};
use fufcc_runtime::fuf::capi::exports as _;
use fufcc_runtime::fuf::control::Primitive as _;
use fufcc_runtime::fuf::cset::step as _;
use fufcc_runtime::fuf::fset::{closed_set as _, has as _};
use fufcc_runtime::fuf::inspect::{Content as _, Scope as _, Spot as _};
use fufcc_runtime::fuf::layout::choice::{
    CLASSES as _, FRAME as _, LABEL as _, NOTE as _, RUNNING as _, SIZE as _, TOPS as _,
};
use fufcc_runtime::fuf::layout::frame::{SCOPE as _, SLOTS as _};
use fufcc_runtime::fuf::layout::register::{
    ANYS as _, BUILT as _, CHOICE as _, CSET_GREW as _, CURRENT as _, DIRECT_ATTRIBUTES as _,
    FAILURE_CLASSES as _, FIRST_ROW as _, FRAME as _, HEAP as _, LIMITS as _, MACHINE as _,
    NEWEST_FROZEN as _, OLDEST_FROZEN as _, PENDING_PATTERNS as _, PHASE as _, QUEUE_FIRST as _,
    QUEUE_LAST as _, RANDOM as _, READY as _, ROW_SIZE as _, ROWS as _, STORE_SIZE as _,
    TESTS as _, TRAIL as _, WALK as _, WALK_START as _,
};
use fufcc_runtime::fuf::layout::row::{
    CELLS as _, CHILDREN as _, CLOSED as _, FLAGS as _, MARK as _, OVERFLOW as _, OWNER as _,
    USED as _, size as _,
};
use fufcc_runtime::fuf::layout::tag::{
    ATOM as _, BITS as _, LINK as _, MASK as _, OBJECT as _, ROW as _, WATCH as _, WIDE_MASK as _,
};
use fufcc_runtime::fuf::layout::{
    ALL_CLOSED as _, ATOM_ROW as _, MAX_DIRECT_ATTRIBUTES as _, NONE_CELL as _, NONE_ROW as _,
    NOTHING_CLOSED as _, ROOT_CELL as _, SET_WORDS as _, STATICS as _, TRAIL_ENTRY as _,
    UNBOUND_ROW as _, WORD as _,
};
use fufcc_runtime::fuf::linearizer::graph::{AtomKind as _, Graph as _, Value as _};
use fufcc_runtime::fuf::linearizer::vocabulary::{Feature as _, Word as _};
use fufcc_runtime::fuf::linearizer::{
    Lexicon as _, Limits as _, LinearizeError as _, Linearizer as _, Morphology as _,
    UnknownMorphology as _, UnknownProperty as _,
};
use fufcc_runtime::fuf::native::{APPLY_ERROR as _, Helper as _, Image as _, fufcc_fuf_main as _};
use fufcc_runtime::fuf::number::{Number as _, OutOfRange as _};
use fufcc_runtime::fuf::options::{Output as _, RunOptions as _};
use fufcc_runtime::fuf::pattern::{Item as _, Order as _, Orders as _, items as _, record as _};
use fufcc_runtime::fuf::program::{Watcher as _, realize as _, realize_watched as _};
use fufcc_runtime::fuf::tables::{
    Access as _, CallbackSite as _, Climb as _, FirstOrder as _, Origin as _, PatternSite as _,
    ProceduralType as _, Route as _, Shuffle as _, Tables as _, Template as _, TemplateLinks as _,
    TemplateRow as _, WaitCondition as _, WaitSite as _,
};
use fufcc_runtime::fuf::template::used_set as _;
use fufcc_runtime::fuf::tpattern::parse as _;
use fufcc_runtime::fuf::value::object::{CSET as _, OPAQUE as _, PATTERN as _, TPATTERN as _};
use fufcc_runtime::fuf::value::{
    AtomId as _, AttrId as _, Cell as _, Label as _, Node as _, RouteId as _, Row as _,
    SiteId as _, Slot as _, Value as _,
};
use fufcc_runtime::fuf::{
    Code as _, Grammar as _, InputError as _, Machine as _, Realizer as _, Settings as _,
    Stats as _, Stop as _,
};
use fufcc_runtime::hierarchy::Hierarchy as _;
use fufcc_runtime::image::Image as _;
use fufcc_runtime::patti::capi::exports as _;
use fufcc_runtime::patti::input::splitter::SentenceSplitter as _;
use fufcc_runtime::patti::input::{Format as _, InputError as _, Reader as _};
use fufcc_runtime::patti::native::{Image as _, fufcc_patti_main as _};
use fufcc_runtime::patti::options::{Output as _, RunOptions as _};
use fufcc_runtime::patti::program::find as _;
use fufcc_runtime::patti::tables::{
    Atom as _, Column as _, Dictionary as _, Feature as _, Field as _, Level as _, Link as _,
    Oracle as _, Output as _, Pattern as _, State as _, Tables as _, Test as _, Transition as _,
    Type as _, Vocabulary as _,
};
use fufcc_runtime::patti::tokens::Tokens as _;
use fufcc_runtime::patti::{Code as _, Grammar as _, Match as _, Matcher as _};
use fufcc_runtime::progress::{Metered as _, Progress as _};
use fufcc_runtime::store::choice::{FRAME as _, LABEL as _, NOTE as _, SIZE as _, TOPS as _};
use fufcc_runtime::store::register::{
    CHOICE as _, FRAME as _, HEAP as _, LIMITS as _, MACHINE as _, STORE_SIZE as _, TRAIL as _,
};
use fufcc_runtime::store::{Store as _, TRAIL_ENTRY as _, WORD as _};
use fufcc_runtime::stream::{
    Cut as _, Fault as _, Piece as _, Report as _, Source as _, Splitter as _, Stream as _,
    StreamError as _,
};

use fufcc_stdlib_grammars::{FILES as _, File as _, find as _, names as _, tests_of as _};
