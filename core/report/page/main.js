// Lays out the page from the facts, which core/report/facts.h describes.
'use strict';

const UNFINISHED = new Map([
    ['running', 'This is its last checkpoint. Make the report again for a later one.'],
    ['killed', 'It ended without a last save, so this is its last checkpoint.'],
]);

// Beside a picture, more variables than this are coordinates or weights, which nobody reads.
const FEW_VARIABLES = 12;

const searched = result => result.searched !== false;

function fillHeader({state, result}) {
    const fill = (id, ...content) => document.getElementById(id).append(...content);
    if (!result)
        return;
    document.title = `${result.plugin} – clmhost report`;
    const search =
        [plural(result.dimension, 'variable'), `method ${result.method}`, `seed ${result.seed}`];
    fill('subject', [result.plugin, ...(searched(result) ? search : [])].join('  ·  '));
    if (result.headline && state === 'finished') {
        const heading = document.querySelector('h1');
        fill('search', searched(result) ? heading.textContent : '');
        heading.replaceChildren(sentence(result.headline));
    }
    if (result.success && searched(result))
        fill('ending', UNFINISHED.get(state) ?? sentence(result.message));
    fill('warnings', ...result.warnings.map(words => element('li', sentence(words))));
    document.querySelector('footer').append(
        `Searched by clmhost ${result.version} with ${result.cpu} code. Plots by Chart.js.`);
}

function pictureCards(pictures) {
    const cards = pictures.pictures.map(one => (one.kind === 'scene' ? sceneCard : plotCard)(one));
    if (pictures.left_out > 0)
        cards.push(card('Left out', [],
                        note(`${plural(pictures.left_out, 'picture')} from the ` +
                             'plugin: malformed, or past the limits.')));
    return cards;
}

function section(title, ...cards) {
    return cards.some(Boolean) &&
        element('section', title && element('h2', title), element('div.cards', ...cards));
}

// First what the user came for, then the evidence for it, and last how to repeat it.
function fillMain(facts) {
    const {result, pictures} = facts, trace = parseTable(facts.trace);
    const add = (...sections) => document.querySelector('main').append(...sections.filter(Boolean));
    const drawn = result?.success && pictures ? pictureCards(pictures) : [];
    const point = result?.x && searched(result) && pointCard(result);
    const pointLeads = drawn.length === 0 || result.names || result.dimension <= FEW_VARIABLES;
    if (result?.success)
        add(result.stderr ? section(null, point, ...drawn, figuresCard(result)) :
                            section(null, ...drawn, figuresCard(result), pointLeads && point));
    if (result?.constraints?.length > 0)
        add(section(null, constraintsCard(result), !result.success && point));
    if (result && searched(result))
        add(section('The search', minimaCard(result),
                    result.success && courseCard(trace, result.maximize), costCard(result),
                    result.success && !pointLeads && point),
            result.success && ringPlayedPart(result) &&
                ensembleSection(parseTable(facts.ring), trace,
                                result.maximize ? -result.fun : result.fun));
    if (facts.settings)
        add(section(null, settingsCard(facts)));
}

const FACTS = JSON.parse(document.getElementById('facts').textContent);
fillHeader(FACTS);
fillMain(FACTS);
