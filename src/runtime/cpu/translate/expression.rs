//! Expressions, as lists of words.

use naga::{DerivativeAxis, Expression, Handle, ImageQuery, Literal, SampleLevel};

use super::place::Place;
use super::watch::Use;
use super::{Frame, Item, Result, Translator};
use crate::runtime::cpu::error::CpuError;
use crate::runtime::cpu::graph::Value;
use crate::runtime::cpu::math::Op;
use crate::runtime::cpu::texture::{Level, Read, Request};

const UNSUPPORTED: CpuError = CpuError::Unsupported("an expression that GLSL ES does not have");

type Expr = Handle<Expression>;

impl<'a> Translator<'a> {
    pub(super) fn item(&mut self, frame: &mut Frame<'a>, handle: Expr) -> Result<Item> {
        match &frame.items[handle.index()] {
            // Literals, variables and initial values are never emitted.
            Item::Nothing => self.evaluate(frame, handle),
            item => Ok(item.clone()),
        }
    }

    pub(super) fn words(&mut self, frame: &mut Frame<'a>, handle: Expr) -> Result<Vec<Value>> {
        let Item::Words(words) = self.item(frame, handle)? else { return Err(UNSUPPORTED) };
        self.b.work += words.len() / 8;
        self.check_size().map(|()| words)
    }

    pub(super) fn word(&mut self, frame: &mut Frame<'a>, handle: Expr) -> Result<Value> {
        Ok(self.words(frame, handle)?[0])
    }

    pub(super) fn place(&mut self, frame: &mut Frame<'a>, handle: Expr) -> Result<Place> {
        let Item::Pointer(place) = self.item(frame, handle)? else { return Err(UNSUPPORTED) };
        Ok(place)
    }

    /// The words of one of the module's own expressions.
    pub(super) fn constant(&mut self, handle: Expr) -> Result<Vec<Value>> {
        if let Some(words) = self.constants.get(&handle) {
            return Ok(words.clone());
        }
        let expression = &self.module.global_expressions[handle];
        let words = self.assemble(expression, &mut Self::constant)?;
        self.constants.insert(handle, words.clone());
        Ok(words)
    }

    /// The expressions that only arrange words, and so may stand outside a function.
    fn assemble(
        &mut self,
        expression: &Expression,
        words_of: &mut dyn FnMut(&mut Self, Expr) -> Result<Vec<Value>>,
    ) -> Result<Vec<Value>> {
        Ok(match *expression {
            Expression::Literal(literal) => vec![match literal {
                Literal::F32(number) => self.b.float(number),
                Literal::I32(number) => self.b.word(number as u32),
                Literal::U32(number) => self.b.word(number),
                Literal::Bool(truth) => self.b.bool(truth),
                _ => return Err(UNSUPPORTED),
            }],
            Expression::Constant(constant) => {
                self.constant(self.module.constants[constant].init)?
            }
            Expression::ZeroValue(ty) => vec![Value::default(); self.size(ty) as usize],
            Expression::Compose { ref components, .. } => {
                let parts = components.iter().map(|&part| words_of(self, part));
                parts.collect::<Result<Vec<_>>>()?.concat()
            }
            Expression::Splat { size, value } => words_of(self, value)?.repeat(size as usize),
            Expression::Swizzle { size, vector, pattern } => {
                let words = words_of(self, vector)?;
                pattern[..size as usize].iter().map(|&at| words[at as usize]).collect()
            }
            _ => return Err(UNSUPPORTED),
        })
    }

    pub(super) fn evaluate(&mut self, frame: &mut Frame<'a>, handle: Expr) -> Result<Item> {
        let words = match frame.function.expressions[handle] {
            Expression::FunctionArgument(at) => return Ok(frame.arguments[at as usize].clone()),
            Expression::GlobalVariable(global) => return Ok(self.globals[global.index()].clone()),
            Expression::LocalVariable(local) => {
                return Ok(Item::Pointer(frame.locals[local.index()].clone()));
            }
            Expression::AccessIndex { base, index } => return self.part(frame, base, index),
            Expression::Access { base, index } => return self.element(frame, base, index),
            Expression::Load { pointer } => {
                self.watch(frame, pointer, Use::Read)?;
                let place = self.place(frame, pointer)?;
                self.read(&place)
            }
            Expression::Unary { op, expr } => self.unary(frame, op, expr)?,
            Expression::Binary { op, left, right } => self.binary(frame, op, left, right)?,
            Expression::As { expr, kind, convert } => {
                self.cast(frame, expr, kind, convert.is_some())?
            }
            Expression::Relational { fun, argument } => self.relational(frame, fun, argument)?,
            Expression::Math { fun, arg, arg1, arg2, .. } => {
                let given = [Some(arg), arg1, arg2].into_iter().flatten();
                let given = given.map(|it| self.words(frame, it)).collect::<Result<Vec<_>>>()?;
                self.builtin(fun, frame.type_of(self.module, arg), &given)?
            }
            Expression::Select { condition, accept, reject } => {
                let condition = self.words(frame, condition)?;
                let (accept, reject) = (self.words(frame, accept)?, self.words(frame, reject)?);
                self.across([&condition, &accept, &reject], |b, words| b.op(Op::Select, words))
            }
            Expression::Derivative { axis, expr, .. } => {
                let words = self.words(frame, expr)?;
                self.across([&words], |b, word| match axis {
                    DerivativeAxis::X => b.op(Op::SlopeX, word),
                    DerivativeAxis::Y => b.op(Op::SlopeY, word),
                    DerivativeAxis::Width => {
                        let slopes = [Op::SlopeX, Op::SlopeY].map(|op| b.op(op, word));
                        let sizes = slopes.map(|slope| b.abs(slope));
                        b.op(Op::Add, sizes)
                    }
                })
            }
            Expression::ImageSample { image, coordinate, offset, level, .. } => {
                self.sample(frame, image, coordinate, offset, level)?
            }
            Expression::ImageLoad { image, coordinate, level, .. } => {
                let mut operands = self.padded(frame, Some(coordinate), 3)?;
                operands.extend(self.padded(frame, level, 1)?);
                self.texture(frame, image, Request::Texel, operands)?
            }
            Expression::ImageQuery { image, query: ImageQuery::Size { level } } => {
                let level = self.padded(frame, level, 1)?;
                let (count, _) = self.elements(frame.type_of(self.module, handle));
                self.texture(frame, image, Request::Size, level)?[..count as usize].to_vec()
            }
            Expression::ImageQuery { image, query: ImageQuery::NumLevels } => {
                self.texture(frame, image, Request::Size, vec![Value::default()])?.split_off(3)
            }
            ref other => self.assemble(other, &mut |t, part| t.words(frame, part))?,
        };
        self.b.work += words.len() / 8;
        Ok(Item::Words(words))
    }

    fn part(&mut self, frame: &mut Frame<'a>, base: Expr, index: u32) -> Result<Item> {
        let range = self.member(self.pointee(frame.type_of(self.module, base)), index);
        Ok(match self.item(frame, base)? {
            Item::Pointer(place) => Item::Pointer(place.part(range)),
            Item::Words(words) => {
                Item::Words(words[range.start as usize..range.end as usize].into())
            }
            _ => return Err(UNSUPPORTED),
        })
    }

    fn element(&mut self, frame: &mut Frame<'a>, base: Expr, index: Expr) -> Result<Item> {
        let index = self.word(frame, index)?;
        if let Some(index) = self.b.constant(index) {
            return self.part(frame, base, index);
        }
        let elements = self.elements(self.pointee(frame.type_of(self.module, base)));
        let stride = elements.1 as usize;
        Ok(match self.item(frame, base)? {
            Item::Pointer(place) => Item::Pointer(place.element(index, elements)),
            Item::Words(words) => {
                let choices = |word| words[word..].iter().copied().step_by(stride).collect();
                Item::Words((0..stride).map(|word| self.b.pick(choices(word), index)).collect())
            }
            _ => return Err(UNSUPPORTED),
        })
    }

    fn padded(&mut self, frame: &mut Frame<'a>, of: Option<Expr>, to: usize) -> Result<Vec<Value>> {
        let mut words = of.map(|it| self.words(frame, it)).transpose()?.unwrap_or_default();
        words.resize(to, Value::default());
        Ok(words)
    }

    fn sample(
        &mut self,
        frame: &mut Frame<'a>,
        image: Expr,
        coordinate: Expr,
        offset: Option<Expr>,
        level: SampleLevel,
    ) -> Result<Vec<Value>> {
        let mut operands = self.padded(frame, Some(coordinate), 3)?;
        let (level, given) = match level {
            SampleLevel::Auto => (Level::Biased, self.padded(frame, None, 1)?),
            SampleLevel::Bias(bias) => (Level::Biased, self.words(frame, bias)?),
            SampleLevel::Zero => (Level::Exact, self.padded(frame, None, 1)?),
            SampleLevel::Exact(level) => (Level::Exact, self.words(frame, level)?),
            SampleLevel::Gradient { x, y } => {
                let slopes = [self.padded(frame, Some(x), 3)?, self.padded(frame, Some(y), 3)?];
                (Level::Sloped, slopes.concat())
            }
        };
        operands.extend(given);
        let offset = self.padded(frame, offset, 3)?;
        let offset = [0, 1, 2].map(|axis| self.b.constant(offset[axis]).unwrap_or(0) as i8);
        self.texture(frame, image, Request::Sample { level, offset }, operands)
    }

    fn texture(
        &mut self,
        frame: &mut Frame<'a>,
        image: Expr,
        request: Request,
        operands: Vec<Value>,
    ) -> Result<Vec<Value>> {
        let Item::Texture(texture) = self.item(frame, image)? else { return Err(UNSUPPORTED) };
        Ok(self.b.texture(Read { texture, request }, operands).to_vec())
    }
}
