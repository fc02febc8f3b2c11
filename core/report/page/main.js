// Lays out the page from the facts, which core/report/facts.h describes.
'use strict';

const UNFINISHED = new Map([
    ['running', 'This is its last checkpoint. Make the report again for a later one.'],
    ['killed', 'It ended without a last save, so this is its last checkpoint.'],
]);

function fillHeader({state, result}) {
    const fill = (id, ...content) => document.getElementById(id).append(...content);
    if (!result)
        return;
    document.title = `${result.plugin} – clmhost report`;
    fill('subject', [
        result.plugin, plural(result.dimension, 'variable'), `method ${result.method}`,
        `seed ${result.seed}`
    ].join('  ·  '));
    if (result.success)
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

function fillMain(facts) {
    const {result, pictures} = facts, trace = parseTable(facts.trace);
    const row = (...cards) => element('section', element('div.cards', ...cards));
    const main = document.querySelector('main');
    if (result?.success)
        main.append(
            row(courseCard(trace, result.maximize), ...(pictures ? pictureCards(pictures) : [])),
            ensembleSection(parseTable(facts.ring), trace,
                            result.maximize ? -result.fun : result.fun));
    if (result)
        main.append(row(minimaCard(result), costCard(result)));
    if (result?.x)
        main.append(row(pointCard(result)));
    if (facts.settings)
        main.append(row(settingsCard(facts)));
}

const FACTS = JSON.parse(document.getElementById('facts').textContent);
fillHeader(FACTS);
fillMain(FACTS);
