// The page's building blocks. Whatever comes from a run enters the page through `element`, which
// makes text nodes of strings, or is drawn on a canvas. So it is never taken for markup.
'use strict';

// Okabe and Ito's colours, which most colour-blind readers can tell apart.
const BLUE = '#0072b2', ORANGE = '#d55e00', GREEN = '#009e73', PINK = '#cc79a7', GOLD = '#e69f00';
const INK = '#1c2530', SOFT = '#566271', GREY = '#8793a1', RULE = '#eaedf1';
const STRATEGY_COLOURS =
    new Map([['survey', GREY], ['multistart', GREEN], ['clm', BLUE], ['hopping', ORANGE]]);

const strategyColour = name => STRATEGY_COLOURS.get(name) ?? PINK;

// `kind` is a tag and its classes, as in "td.number". Children that are false or null are left out.
function element(kind, ...children) {
    const [tag, ...classes] = kind.split('.');
    const made = document.createElement(tag);
    made.classList.add(...classes);
    made.append(...children.filter(Boolean));
    return made;
}

function styled(made, style) {
    Object.assign(made.style, style);
    return made;
}

function button(label, action) {
    const made = element('button', label);
    made.addEventListener('click', action);
    return made;
}

// Buttons of which one is pressed. Calls `choose` with its index, the first time at once.
function choice(labels, first, choose) {
    const buttons = labels.map((label, index) => button(label, () => press(index)));
    function press(chosen) {
        buttons.forEach((one, index) => one.setAttribute('aria-pressed', index === chosen));
        choose(chosen);
    }
    press(first);
    return element('div.choice', ...buttons);
}

function card(title, controls, ...content) {
    return element('div.card', element('div.heading', element('h3', title), ...controls),
                   ...content);
}

const note = text => text && element('p.note', text);
const sentence = words => `${words.charAt(0).toUpperCase()}${words.slice(1)}.`;
const countText = count => count.toLocaleString('en-US');
const plural = (count, noun) => `${countText(count)} ${noun}${count === 1 ? '' : 's'}`;

function numberText(number, digits) {
    if (!Number.isFinite(number))
        return 'none';
    const size = Math.abs(number), rounded = Number(number.toPrecision(digits));
    const plain = size === 0 || (size >= 1e-4 && size < 1e7);
    return (plain ? String(rounded) : rounded.toExponential()).replace('e+', 'e');
}

// One of the host's CSV files as objects. An empty cell is NaN.
function parseTable(text) {
    const [names, ...rows] = (text ?? '').trim().split('\n').map(line => line.split(','));
    const entry = (cell, at) => [names[at], names[at] === 'found_by' ? cell : parseFloat(cell)];
    return rows.map(cells => Object.fromEntries(cells.map(entry)));
}
