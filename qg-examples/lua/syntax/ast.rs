//! The syntax tree. Its names follow the Lua manual.

use std::fmt;

pub type Name = String;

#[derive(Debug, PartialEq)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// The values of the `return` that ends the block.
    pub returns: Option<Vec<Expression>>,
}

#[derive(Debug, PartialEq)]
pub enum Statement {
    Empty,
    Assign {
        targets: Vec<Expression>,
        values: Vec<Expression>,
    },
    Call(Expression),
    Label(Name),
    Break,
    Goto(Name),
    Do(Block),
    While(Expression, Block),
    Repeat(Block, Expression),
    If {
        branches: Vec<(Expression, Block)>,
        otherwise: Option<Block>,
    },
    NumericFor {
        name: Name,
        start: Expression,
        limit: Expression,
        step: Option<Expression>,
        body: Block,
    },
    GenericFor {
        names: Vec<Name>,
        values: Vec<Expression>,
        body: Block,
    },
    Function(FunctionName, Function),
    LocalFunction(Name, Function),
    Local {
        names: Vec<LocalName>,
        values: Vec<Expression>,
    },
}

#[derive(Debug, PartialEq)]
pub struct LocalName {
    pub name: Name,
    pub attribute: Option<Name>,
}

/// `a.b.c:method`
#[derive(Debug, PartialEq)]
pub struct FunctionName {
    pub path: Vec<Name>,
    pub method: Option<Name>,
}

#[derive(Debug, PartialEq)]
pub struct Function {
    pub parameters: Parameters,
    pub body: Block,
}

#[derive(Debug, PartialEq)]
pub struct Parameters {
    pub names: Vec<Name>,
    pub is_variadic: bool,
}

#[derive(Debug, PartialEq)]
pub enum Expression {
    Nil,
    Boolean(bool),
    Vararg,
    Integer(i64),
    Float(f64),
    String(Bytes),
    Function(Box<Function>),
    Table(Vec<Field>),
    Variable(Name),
    /// `table[key]`, and `table.name` with the name as a string.
    Index(Box<Expression>, Box<Expression>),
    Call(Box<Expression>, Vec<Expression>),
    MethodCall(Box<Expression>, Name, Vec<Expression>),
    /// Parentheses have a meaning: they cut several results down to one.
    Parenthesized(Box<Expression>),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<Expression>, Box<Expression>),
}

#[derive(Debug, PartialEq)]
pub enum Field {
    /// `[key] = value`, and `name = value` with the name as a string.
    Keyed(Expression, Expression),
    Positional(Expression),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unary {
    Not,
    Length,
    Negate,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binary {
    Or,
    And,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    NotEqual,
    Equal,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concatenate,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}

/// The value of a string, with its escapes decoded.
#[derive(PartialEq)]
pub struct Bytes(pub Vec<u8>);

impl fmt::Debug for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}
