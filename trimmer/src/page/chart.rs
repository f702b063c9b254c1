//! The page's building blocks. Each takes markup and returns markup; `style.css` has the colours.

/// What a colour stands for: its class, and its name in the legend.
pub type Series = (&'static str, &'static str);

/// A bar or a column. It has a value for each series, and each is drawn over those before it.
pub struct Bar {
    pub label: String,
    pub values: Vec<f64>,
}

/// Columns along an axis that counts lemmas or cubes.
pub struct Columns<'a> {
    pub title: &'a str,
    pub series: &'a [Series],
    /// Each with how many it stands for. Its label shows under the pointer.
    pub columns: Vec<(u64, Bar)>,
    /// Words a value.
    pub unit: fn(f64) -> String,
    /// What the axis counts.
    pub axis: &'a str,
    /// The place of a failure, by how many come before it.
    pub mark: Option<u64>,
}

pub fn section(title: &str, content: &str) -> String {
    if content.is_empty() {
        return String::new();
    }
    format!("<section>\n<h2>{title}</h2>\n{content}</section>\n")
}

pub fn note(text: &str) -> String {
    format!("<p class=note>{text}</p>\n")
}

/// Figures side by side, where there is room.
pub fn grid(figures: &[String]) -> String {
    format!("<div class=grid>\n{}</div>\n", figures.concat())
}

pub fn tile(value: &str, meaning: &str) -> String {
    format!("<div><b>{value}</b> <span>{meaning}</span></div>\n")
}

/// A table whose rows each start with their heading.
pub fn table(rows: impl IntoIterator<Item = (String, String)>) -> String {
    let row = |(heading, content)| format!("<tr><th>{heading}<td>{content}\n");
    let rows: String = rows.into_iter().map(row).collect();
    if rows.is_empty() { rows } else { format!("<table class=facts>\n{rows}</table>\n") }
}

fn figure(title: &str, series: &[Series], content: &str) -> String {
    let named = series.iter().filter(|(_, name)| !name.is_empty());
    let legend: String =
        named.map(|(class, name)| format!(" <span><i class={class}></i>{name}</span>")).collect();
    format!("<figure>\n<figcaption><b>{title}</b>{legend}</figcaption>\n{content}</figure>\n")
}

fn largest<'a>(bars: impl Iterator<Item = &'a Bar>) -> f64 {
    bars.flat_map(|bar| &bar.values).copied().fold(0.0, f64::max)
}

/// In percent. What is not zero stays visible.
fn extent(value: f64, top: f64) -> f64 {
    if value > 0.0 { (100.0 * value / top).clamp(0.8, 100.0) } else { 0.0 }
}

/// A bar for each row, with its values in words beside it.
pub fn bars(title: &str, series: &[Series], bars: &[Bar], unit: fn(f64) -> String) -> String {
    if bars.is_empty() {
        return String::new();
    }
    let top = largest(bars.iter());
    let mut rows = String::new();
    for Bar { label, values } in bars {
        rows += &format!("<tr><th>{label}<td class=bar>");
        for ((class, _), value) in series.iter().zip(values) {
            rows += &format!("<i class={class} style=\"width:{:.1}%\"></i>", extent(*value, top));
        }
        rows.extend(values.iter().map(|value| format!("<td>{}", unit(*value))));
        rows += "\n";
    }
    figure(title, series, &format!("<table class=bars>\n{rows}</table>\n"))
}

/// The first round number that is not below `value`, and whose half is round too.
fn round_up(value: f64) -> f64 {
    if value <= 0.0 {
        return 1.0;
    }
    let power = 10f64.powf(value.log10().floor());
    let steps = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0].map(|step| step * power);
    steps.into_iter().find(|top| *top >= value).unwrap_or(10.0 * power)
}

impl Columns<'_> {
    pub fn draw(&self) -> String {
        let Columns { title, series, columns, unit, axis, mark } = self;
        let top = round_up(largest(columns.iter().map(|(_, bar)| bar)));
        let total: u64 = columns.iter().map(|(width, _)| width).sum();
        let across = |count: u64| 100.0 * count as f64 / total as f64;
        let (mut shapes, mut before) = (String::new(), 0);
        for (count, Bar { label, values }) in columns {
            let (left, right) = (across(before), across(before + count));
            shapes += &format!("<g><title>{label}</title>");
            // The first shape is unseen, and lets the pointer find a low column.
            let heights =
                series.iter().zip(values).map(|((class, _), it)| (*class, extent(*it, top)));
            for (class, height) in [("reach", 100.0)].into_iter().chain(heights) {
                let y = 100.0 - height;
                shapes +=
                    &format!("<path class={class} d=\"M{left:.3} 100V{y:.1}H{right:.3}V100\"/>");
            }
            shapes += "</g>\n";
            before += count;
        }
        let mark = mark.map_or(String::new(), |before| {
            let left = (across(before) + across(1) / 2.0).min(100.0);
            let side = if left > 50.0 { "left" } else { "right" };
            format!("<div class=mark style=\"left:{left:.2}%\"><span class={side}>fails here</span></div>")
        });
        let [high, middle] = [top, top / 2.0].map(unit);
        let last = super::text::count(total);
        let content = format!(
            "<div class=plot>\n<div class=y><span>{high}</span><span>{middle}</span><span>0</span></div>\n\
             <div class=area><svg viewBox=\"0 0 100 100\" preserveAspectRatio=none role=img aria-label=\"{title}\">\n\
             {shapes}</svg>{mark}</div>\n\
             <div class=x><span>1</span><span>{axis}</span><span>{last}</span></div>\n</div>\n"
        );
        figure(title, series, &content)
    }
}
