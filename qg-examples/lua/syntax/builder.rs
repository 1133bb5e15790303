//! The actions, which build the tree. They take the text of either lexer: bytes or `&str`.

use super::ast::*;
use super::parser::{Actions, Span};
use super::{Error, literal};

/// The parser never recurses, but a tree is printed, compared and dropped by recursion.
const MAX_HEIGHT: usize = 1000;

type Built<T> = Result<T, Error>;

#[derive(Default)]
pub struct Builder {
    /// The start and the height of each node that has no parent yet, in the order of the text.
    roots: Vec<(usize, usize)>,
}

impl Builder {
    /// Passes on a new statement or expression, unless it makes the tree too high. A limit on
    /// the parser's depth would not do: `1 + 1 + …` grows the tree and not the stack.
    fn node<T>(&mut self, node: T, span: Span) -> Built<T> {
        let mut height = 1;
        while let Some((_, child)) = self.roots.pop_if(|root| root.0 >= span.start) {
            height = height.max(child + 1);
        }
        if height > MAX_HEIGHT {
            let message = format!("this nests more than {MAX_HEIGHT} deep");
            return Err(Error { message, span });
        }
        self.roots.push((span.start, height));
        Ok(node)
    }
}

fn to_name(text: impl AsRef<[u8]>) -> Name {
    String::from_utf8_lossy(text.as_ref()).into_owned()
}

fn to_names(texts: impl IntoIterator<Item: AsRef<[u8]>>) -> Vec<Name> {
    texts.into_iter().map(to_name).collect()
}

fn to_key(name: impl AsRef<[u8]>) -> Expression {
    Expression::String(Bytes(name.as_ref().to_vec()))
}

macro_rules! binary {
    ($($action:ident => $operator:ident,)*) => {$(
        fn $action(&mut self, left: Expression, right: Expression, span: Span) -> Built<Expression> {
            self.node(Expression::Binary(Binary::$operator, left.into(), right.into()), span)
        }
    )*};
}

macro_rules! unary {
    ($($action:ident => $operator:ident,)*) => {$(
        fn $action(&mut self, operand: Expression, span: Span) -> Built<Expression> {
            self.node(Expression::Unary(Unary::$operator, operand.into()), span)
        }
    )*};
}

impl<Text: AsRef<[u8]>> Actions<Text> for Builder {
    type Error = Error;
    type Block = Block;
    type Statement = Statement;
    type ReturnStatement = Vec<Expression>;
    type Branch = (Expression, Block);
    type LocalName = LocalName;
    type FunctionName = FunctionName;
    type FunctionBody = Function;
    type Parameters = Parameters;
    type Expr = Expression;
    type Arguments = Vec<Expression>;
    type Field = Field;

    fn block(
        &mut self,
        statements: Vec<Statement>,
        returns: Option<Vec<Expression>>,
        _: Span,
    ) -> Built<Block> {
        Ok(Block { statements, returns })
    }

    fn empty(&mut self, span: Span) -> Built<Statement> {
        self.node(Statement::Empty, span)
    }

    fn assign(
        &mut self,
        targets: Vec<Expression>,
        values: Vec<Expression>,
        span: Span,
    ) -> Built<Statement> {
        self.node(Statement::Assign { targets, values }, span)
    }

    fn call_statement(&mut self, call: Expression, span: Span) -> Built<Statement> {
        self.node(Statement::Call(call), span)
    }

    fn label(&mut self, name: Text, span: Span) -> Built<Statement> {
        self.node(Statement::Label(to_name(name)), span)
    }

    fn break_statement(&mut self, span: Span) -> Built<Statement> {
        self.node(Statement::Break, span)
    }

    fn goto(&mut self, name: Text, span: Span) -> Built<Statement> {
        self.node(Statement::Goto(to_name(name)), span)
    }

    fn do_block(&mut self, body: Block, span: Span) -> Built<Statement> {
        self.node(Statement::Do(body), span)
    }

    fn while_loop(&mut self, condition: Expression, body: Block, span: Span) -> Built<Statement> {
        self.node(Statement::While(condition, body), span)
    }

    fn repeat_loop(&mut self, body: Block, condition: Expression, span: Span) -> Built<Statement> {
        self.node(Statement::Repeat(body, condition), span)
    }

    fn conditional(
        &mut self,
        first: Self::Branch,
        mut branches: Vec<Self::Branch>,
        otherwise: Option<Block>,
        span: Span,
    ) -> Built<Statement> {
        branches.insert(0, first);
        self.node(Statement::If { branches, otherwise }, span)
    }

    fn numeric_for(
        &mut self,
        name: Text,
        start: Expression,
        limit: Expression,
        step: Option<Expression>,
        body: Block,
        span: Span,
    ) -> Built<Statement> {
        let statement = Statement::NumericFor { name: to_name(name), start, limit, step, body };
        self.node(statement, span)
    }

    fn generic_for(
        &mut self,
        names: Vec<Text>,
        values: Vec<Expression>,
        body: Block,
        span: Span,
    ) -> Built<Statement> {
        let statement = Statement::GenericFor { names: to_names(names), values, body };
        self.node(statement, span)
    }

    fn function_statement(
        &mut self,
        name: FunctionName,
        body: Function,
        span: Span,
    ) -> Built<Statement> {
        self.node(Statement::Function(name, body), span)
    }

    fn local_function(&mut self, name: Text, body: Function, span: Span) -> Built<Statement> {
        self.node(Statement::LocalFunction(to_name(name), body), span)
    }

    fn local(
        &mut self,
        names: Vec<LocalName>,
        values: Option<Vec<Expression>>,
        span: Span,
    ) -> Built<Statement> {
        let values = values.unwrap_or_default();
        self.node(Statement::Local { names, values }, span)
    }

    fn return_statement(
        &mut self,
        values: Option<Vec<Expression>>,
        _: Span,
    ) -> Built<Vec<Expression>> {
        Ok(values.unwrap_or_default())
    }

    fn branch(&mut self, condition: Expression, body: Block, _: Span) -> Built<Self::Branch> {
        Ok((condition, body))
    }

    fn local_name(&mut self, name: Text, attribute: Option<Text>, _: Span) -> Built<LocalName> {
        Ok(LocalName { name: to_name(name), attribute: attribute.map(to_name) })
    }

    fn function_name(
        &mut self,
        first: Text,
        fields: Vec<Text>,
        method: Option<Text>,
        _: Span,
    ) -> Built<FunctionName> {
        Ok(FunctionName {
            path: to_names([first].into_iter().chain(fields)),
            method: method.map(to_name),
        })
    }

    fn function_body(&mut self, parameters: Parameters, body: Block, _: Span) -> Built<Function> {
        Ok(Function { parameters, body })
    }

    fn fixed_parameters(&mut self, names: Option<Vec<Text>>, _: Span) -> Built<Parameters> {
        Ok(Parameters { names: to_names(names.unwrap_or_default()), is_variadic: false })
    }

    fn variadic_parameters(&mut self, names: Vec<Text>, _: Span) -> Built<Parameters> {
        Ok(Parameters { names: to_names(names), is_variadic: true })
    }

    fn only_variadic(&mut self, _: Span) -> Built<Parameters> {
        Ok(Parameters { names: Vec::new(), is_variadic: true })
    }

    fn nil(&mut self, span: Span) -> Built<Expression> {
        self.node(Expression::Nil, span)
    }

    fn false_(&mut self, span: Span) -> Built<Expression> {
        self.node(Expression::Boolean(false), span)
    }

    fn true_(&mut self, span: Span) -> Built<Expression> {
        self.node(Expression::Boolean(true), span)
    }

    fn vararg(&mut self, span: Span) -> Built<Expression> {
        self.node(Expression::Vararg, span)
    }

    fn number(&mut self, text: Text, span: Span) -> Built<Expression> {
        let number = literal::number(text.as_ref()).expect("the lexer checks numerals");
        self.node(number, span)
    }

    fn string(&mut self, text: Text, span: Span) -> Built<Expression> {
        let mut value = Vec::new();
        literal::short_string(text.as_ref(), |byte| value.push(byte))
            .expect("the lexer checks strings");
        self.node(Expression::String(Bytes(value)), span)
    }

    fn long_string(&mut self, text: Text, span: Span) -> Built<Expression> {
        let value = literal::long_string(text.as_ref());
        self.node(Expression::String(Bytes(value)), span)
    }

    fn function(&mut self, body: Function, span: Span) -> Built<Expression> {
        self.node(Expression::Function(body.into()), span)
    }

    binary! {
        or => Or,
        and => And,
        less => Less,
        greater => Greater,
        less_equal => LessEqual,
        greater_equal => GreaterEqual,
        not_equal => NotEqual,
        equal => Equal,
        bit_or => BitOr,
        bit_xor => BitXor,
        bit_and => BitAnd,
        shift_left => ShiftLeft,
        shift_right => ShiftRight,
        concatenate => Concatenate,
        add => Add,
        subtract => Subtract,
        multiply => Multiply,
        divide => Divide,
        floor_divide => FloorDivide,
        modulo => Modulo,
        power => Power,
    }

    unary! {
        not => Not,
        length => Length,
        negate => Negate,
        bit_not => BitNot,
    }

    fn parenthesized(&mut self, inner: Expression, span: Span) -> Built<Expression> {
        self.node(Expression::Parenthesized(inner.into()), span)
    }

    fn variable(&mut self, name: Text, span: Span) -> Built<Expression> {
        self.node(Expression::Variable(to_name(name)), span)
    }

    fn index(&mut self, table: Expression, key: Expression, span: Span) -> Built<Expression> {
        self.node(Expression::Index(table.into(), key.into()), span)
    }

    fn member(&mut self, table: Expression, name: Text, span: Span) -> Built<Expression> {
        self.node(Expression::Index(table.into(), to_key(name).into()), span)
    }

    fn call(
        &mut self,
        callee: Expression,
        arguments: Vec<Expression>,
        span: Span,
    ) -> Built<Expression> {
        self.node(Expression::Call(callee.into(), arguments), span)
    }

    fn method_call(
        &mut self,
        receiver: Expression,
        name: Text,
        arguments: Vec<Expression>,
        span: Span,
    ) -> Built<Expression> {
        let call = Expression::MethodCall(receiver.into(), to_name(name), arguments);
        self.node(call, span)
    }

    fn argument_list(
        &mut self,
        values: Option<Vec<Expression>>,
        _: Span,
    ) -> Built<Vec<Expression>> {
        Ok(values.unwrap_or_default())
    }

    fn sole_argument(&mut self, value: Expression, _: Span) -> Built<Vec<Expression>> {
        Ok(vec![value])
    }

    fn table(&mut self, fields: Option<Vec<Field>>, span: Span) -> Built<Expression> {
        self.node(Expression::Table(fields.unwrap_or_default()), span)
    }

    fn keyed_field(&mut self, key: Expression, value: Expression, _: Span) -> Built<Field> {
        Ok(Field::Keyed(key, value))
    }

    fn named_field(&mut self, name: Text, value: Expression, _: Span) -> Built<Field> {
        Ok(Field::Keyed(to_key(name), value))
    }

    fn positional_field(&mut self, value: Expression, _: Span) -> Built<Field> {
        Ok(Field::Positional(value))
    }
}
