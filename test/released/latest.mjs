// Release 8c08727, written by scripts/snapshot-release.js. Never edit it.
var M=class extends Error{static"~class"="DeadlineError";name="DeadlineError";constructor(t="Lambda's timeout is near"){super(t)}};function S(e){try{return e instanceof
Error||Object.prototype.toString.call(e)==="[object Error]"}catch{return!1}}var to="A non-Error was thrown",pe=e=>S(e)?e:new Error(typeof e=="string"?e:to,{cause:e}),
Pt=e=>e.message===to||e.message===e.cause?e.cause:e,w=(e,t)=>new TypeError(`Interceptor ${e} ${t}`);var Ct=Symbol.for("lambda-interceptors.timeout");var b={accepts:e=>typeof e=="function",expected:"a function"},D={accepts:e=>typeof e=="object"&&e!==null,expected:"an object"},L={accepts:e=>typeof e=="boolean",
expected:"true or false"},ee={accepts:e=>typeof e=="string"&&e!=="",expected:"a non-empty string"},U={accepts:e=>Array.isArray(e)&&e.every(ee.accepts),expected:"\
an array of strings"},st={accepts:e=>Number.isSafeInteger(e)&&e>=0,expected:"a whole number, 0 or more"},z={accepts:e=>st.accepts(e)&&e!==0,expected:"a whole nu\
mber, 1 or more"};var no=e=>({accepts:t=>e.includes(t),expected:`one of ${e.join(", ")}`}),K=(e,t)=>({accepts:n=>typeof n=="string"&&e.test(n),expected:t}),ro=(e,t)=>({accepts:n=>e.
every(r=>b.accepts(Object(n)[r])),expected:t});function y(e,t,n,r){if(!r.accepts(n))throw new TypeError(`${e}: ${t} must be ${r.expected}`)}function k(e,t,n){y(
e,"options",t,D);for(let[r,o]of Object.entries(t)){if(!Object.hasOwn(n,r))throw new TypeError(`${e}: unknown option ${r}; use ${Object.keys(n).join(", ")}`);o!==
void 0&&y(e,r,o,n[r])}}function Ce(e,t,n,r){k(e,t,{...n,...r});for(let[o,s]of Object.entries(n))y(e,o,t[o],s)}var it=["preHandle","postHandle","afterCompletion","resolveError","beforeSend","scope"],za={preHandle:["prehandle","prehandler","prehandlers","prehandling","pre\
handleasync"],postHandle:["posthandle","posthandler","posthandlers","posthandling","posthandleasync"],afterCompletion:["aftercompletion","aftercomplete","afterc\
ompleted","aftercompleting","aftercompletionasync"],resolveError:["resolveerr","resolveexception"],beforeSend:["beforesending"]};function at(e){let t=e?.constructor?.
name;return e?.name||(t==="Object"?void 0:t)||void 0}function oo(e){return!e||e===Object.prototype?[]:[...Object.getOwnPropertyNames(e),...oo(Object.getPrototypeOf(
e))]}function Ya(e,t){if(Math.abs(e.length-t.length)>1)return!1;let n=0;for(;n<e.length&&e[n]===t[n];)n++;let[r,o]=[e.slice(n),t.slice(n)],s=`${r[1]}${r[0]}${r.
slice(2)}`;return[r.slice(1),s].includes(o)||[r,r.slice(1)].includes(o.slice(1))}function Qa(e,t,n){let r=t.toLowerCase(),o=n.toLowerCase();if(r===o)return!0;let s=za[n];
return!s||e[n]?!1:(s.includes(r.startsWith("on")?r.slice(2):r)||Ya(r,o))&&[e[t]].flat().some(b.accepts)}function At(e,t){if(typeof e=="function"){let{prototype:o}=e,
s=/^class\b/.test(String(e))||it.some(i=>o?.[i]);throw w(t,s?`is a class: write new ${t}()`:`is a function: call it, as in ${t}()`)}if(Array.isArray(e))throw w(
t,"is a list: spread it, as in [...list]");let n=oo(e).filter(o=>!it.includes(o));for(let o of it){let s=n.find(i=>Qa(e,i,o));if(s)throw w(t,`has ${s}: rename i\
t ${o}`);e?.[o]!==void 0&&y(t,o,e[o],b)}if(it.some(o=>e?.[o]))return;let r=n.some(o=>/^(before|after|onError)$/.test(o));throw w(t,r?"is a Middy middleware: wra\
p it in fromMiddy()":`has no hook: add one of ${it.join(", ")}`)}var be=Symbol.for("lambda-interceptors.role"),Ae=e=>Object(e)[be],so=new WeakSet;function io(e){let t=e.findIndex(({interceptor:n})=>Ae(n)==="http");for(let{interceptor:n,
name:r}of e.slice(0,Math.max(t,0)))Ae(n)!=="exceptionHandler"||so.has(n)||(so.add(n),console.warn(`${r} is listed before http(), which answers every error first\
. List it after http().`))}var Za={accepts:e=>e===!1||typeof e=="number"&&e>=0,expected:"0 or more, or false"};function Te(e,t){y(e,"interceptors",t,{accepts:Array.isArray,expected:"an ar\
ray"});let n=Array.from(t,(r,o)=>{let s=at(r)??`#${o+1}`;return At(r,s),{interceptor:r,name:s,timeoutMs:r[Ct]}});return io(n),n}function He(e,t,n,r={},o){y(e,"h\
andler",t,b);let s=Te(e,n);return k(e,r,{deadlineMarginMs:Za,onCleanupError:b,...o}),{handler:t,links:s,options:{...r}}}function Xa(e){return e}function ec(e){return Te("interceptorList",e),e}var tc={accepts:e=>typeof e=="function"&&e.prototype!==void 0,expected:"a class, such as RangeError"},nc=(e,t)=>Object.hasOwn(t,"~class")&&Object(e).constructor?.["\
~class"]===Object(t)["~class"];function rc(e,t){y("exceptionHandler","the first argument",e,tc),y("exceptionHandler","the second argument",t,b);let n=e===Error;
return{[be]:"exceptionHandler",name:`exceptionHandler(${e.name})`,resolveError(r,o){let s=[o,Pt(o)].find(i=>n||i instanceof e||nc(i,e));return s===void 0?void 0:
t(s,r)}}}var E=e=>typeof e?.then=="function";function te(e,t){try{let n=e();return E(n)?Promise.resolve(n).catch(t):n}catch(n){return t(n)}}var R=()=>{};function oc(e){return y("fromCallback","handler",e,b),(t,n)=>new Promise((r,o)=>{let s=e(t,n,(i,a)=>i==null?r(a):o(i));E(s)&&Promise.resolve(s).then(i=>r(i),o)})}async function $(e,t){let n;try{return await new Promise((r,o)=>{n=setTimeout(r,Math.max(e,0),!1),Promise.resolve(t).then(()=>r(!0),o)})}finally{clearTimeout(n)}}var ao=16,sc=8192;function ct(e){try{return e()}catch{return}}function Le(e){return e!=null&&typeof e!="object"&&typeof e!="function"?String(e).slice(0,sc):void 0}
function ic(e){let t=Object.keys(e).map(r=>ct(()=>e[r])),n=Array.isArray(e.errors)?e.errors:[];return[...t,...n].filter(S)}function Be(e,t=new Set){let n=Object(
ct(()=>S(e)?Pt(e):e));t.add(e);let r=p=>ct(()=>n[p])??ct(()=>Object(e)[p]),o=p=>t.has(p)?"[Circular]":t.size<ao?Be(p,t):"[Truncated]",s=r("cause"),i=new Set(ct(
()=>ic(n))),a=S(s)?o(s):Le(s),c=[...i].filter(p=>p!==s).slice(0,ao),d=r("code");return{name:Le(r("name"))??"Error",message:Le(r("message"))??Le(e)??"",code:typeof d==
"number"?d:Le(d),stack:Le(r("stack")),cause:a,errors:c.length>0?c.map(o):void 0}}function co(e){if(typeof e=="string")return e;let{name:t,message:n,code:r,stack:o="",
cause:s,errors:i=[]}=e,a=o.replace(n,"").match(/\n +at .*/g)??[],c=s===void 0?i:[s,...i];return[`${t}: ${n}${r===void 0?"":` (code ${r})`}`.replace(/\r\n?|\n/g,
`
  | `)+a.join(""),...c.map(co)].join(`
Caused by: `)}function ke(e){let t=Be(e);return Object.defineProperties(new Error(t.message),{name:{value:t.name},stack:{value:co(t)}})}var ac=Symbol.for("lambda-interceptors.host"),Tt=e=>e?.[ac];var Me=200,cc=10,Lt=2**31-1,Ht=class e{error;msLeftAtDeadline;msLeftAtGivingUp;#e;#t;#n=new Set;#r;static start(t,n,r,o=0){let s=t?.getRemainingTimeInMillis?.();
if(!(typeof s=="number"&&s<=Lt))return;let i=Math.max(s,0),a=Math.max(r?.msLeftAtDeadline??0,Math.min(o,i/4)),c=new e(t,i,a,n);return i<=a&&r?.hasPassed()&&c.#s(),
c}constructor(t,n,r,o){let s=Math.min(o,Math.max(n-r,0)/4);this.#t=t,this.#e=n,this.msLeftAtDeadline=r+s,this.msLeftAtGivingUp=r>0?r+s/4:Math.min(s/4,cc),this.#o(
n),Tt(t)?.onTimeCut?.(()=>{this.#n.size>0&&this.#o(t.getRemainingTimeInMillis())})}msLeft(){return this.#e===0?Me:this.#t.getRemainingTimeInMillis()}hasPassed(){
if(this.error)return!0;let t=Math.max(this.msLeft(),0);return t<=this.msLeftAtDeadline&&t<this.#e&&this.#s(),this.error!==void 0}addListener(t){this.#n.add(t)}removeListener(t){
this.#n.delete(t),this.#n.size===0&&clearTimeout(this.#r)}#o(t){clearTimeout(this.#r),this.#r=setTimeout(()=>this.#s(),Math.max(Math.floor(t-this.msLeftAtDeadline),
0))}#s(){if(!this.error){this.error=new M;for(let t of this.#n)t.onDeadline(this.error)}}};var uo={accepts:e=>typeof e=="number"&&e>0&&e<=Lt,expected:`a number of milliseconds above 0 and at most ${Lt}`},Kn=5e3;var A=Symbol(),Bt=class e{options;deadline;outer;inner=new Set;limit;error;onCutoff=R;isGoingForward=!0;hasEnded=!1;commits=0;committing;msLeftAtGivingUp;#e;#t=Date.
now();#n=[];#r;#o;#s;#a;static start(t,n,r,o=0){let s=r;for(;s&&(s.options===n||!s.deadline);)s=s.outer;let{deadlineMarginMs:i=Me}=n,a=i===!1?void 0:Ht.start(t,
i,s?.deadline,o),c=new e(n,a,r);return r?.limit&&r.commits===0&&c.#c(r.limit),(a||c.limit)&&r?.inner.add(c),c}constructor(t,n,r){this.options=t,this.deadline=n,
this.outer=r,this.msLeftAtGivingUp=n?.msLeftAtGivingUp??0,this.#e=typeof t.deadlineMarginMs=="number"?t.deadlineMarginMs:Me,n?.addListener(this)}startRecord(){let t=new e(
this.options,this.deadline,this.outer);return this.limit&&t.#d(this.limit),t}get signal(){return this.#r??=new AbortController,this.error&&this.#r.abort(this.error),
this.#r.signal}limitTo(t){this.#d({ms:t,endsAtEpochMs:this.#t+t,graceMs:this.#e})}hasPassed(){return this.error||this.commits>0?this.error!==void 0:(this.#o&&this.
limit&&Date.now()>=this.limit.endsAtEpochMs?this.#u(this.limit):this.deadline?.hasPassed()&&this.#p(this.deadline.error),this.error!==void 0)}throwIfPassed(){if(this.
hasPassed())throw this.error}msUntilGivingUp(){return(this.deadline?.msLeft()??Number.POSITIVE_INFINITY)-this.msLeftAtGivingUp}untilCutoff(t){return this.deadline||
this.limit?this.#l(t,void 0):t}forShare(t,n){return this.deadline?this.#l(t,n):t}endWayForward(){this.isGoingForward=!1,this.#f()}async underLimit(t){return this.#o||
this.error?t():(this.watchLimit(),t().finally(()=>this.#f()))}watchLimit(){let{limit:t}=this;t&&(clearTimeout(this.#o),this.#o=setTimeout(()=>this.#u(t),Math.max(
t.endsAtEpochMs-Date.now(),0)))}awaitInner(){return Promise.all([this.forShare(this.#i(),1),$(0,this.#i())])}#i(){return Promise.all(Array.from(this.inner,t=>new Promise(
n=>t.onEnd(n))))}onEnd(t){this.#n.push(t)}end(){this.endWayForward(),this.hasEnded=!0,this.commits=0,this.onCutoff=R,clearTimeout(this.#s),this.deadline?.removeListener(
this),this.outer?.inner.delete(this);for(let t of this.#n)t()}onDeadline(t){if(this.commits===0){this.#p(t);return}this.#m(),$(this.msUntilGivingUp(),Promise.all(
[this.#i(),this.committing])).then(()=>{this.hasEnded||(this.#s=setTimeout(()=>this.#p(t),this.msUntilGivingUp()/2))})}#c({ms:t,endsAtEpochMs:n}){let r=Math.min(
this.#e,Math.max(n-this.#t,0)/4),o=this.outer?.options===this.options;this.#d({ms:t,endsAtEpochMs:n-(o?0:r),graceMs:r/2})}#d(t){this.limit&&this.limit.endsAtEpochMs<=
t.endsAtEpochMs||(this.limit=t,this.watchLimit())}#f(){clearTimeout(this.#o),this.#o=void 0}#u({ms:t}){this.commits===0&&this.#p(new M(`The timeout of ${t} ms h\
as passed`))}#p(t){this.endWayForward(),this.error??=t,this.#m(),this.onCutoff(this.error),this.#r?.abort(this.error)}#l(t,n){return new Promise((r,o)=>{t.then(
r,o),this.#a={pending:t,share:n,stop:r},this.#m()})}#m(){if(!this.#a)return;let{pending:t,share:n,stop:r}=this.#a;if(!(n===void 0?this.error:this.deadline?.error))
return;this.#a=void 0;let s=n?n*this.msUntilGivingUp():0;if(s<1){Promise.resolve().then(()=>r(A));return}let i=setTimeout(r,Math.floor(s),A);t.catch(R).then(()=>clearTimeout(
i))}};var Wn=({entered:e,innerCleanups:t=[]})=>[...e,...t].filter(({interceptor:n})=>n.afterCompletion);async function po(e){e.watcher?.release(),e.response.close();let t=Wn(
e);e.pendingPreHandle&&await dc(e,e.pendingPreHandle,t.length);for(let n=t.pop();n;n=t.pop()){let r=lo(e,n);E(r)&&await $e(e,{link:n,hook:"afterCompletion"},r,t.
length)}}async function $e(e,t,n,r){let o=Promise.resolve(n),s=1+r+e.openScopes.length;await e.clock.forShare(o,1/(s+1))===A&&fe(e,t,o)}function fe(e,t,n){e.unfinishedHooks??=
new Map;let{unfinishedHooks:r}=e,o=n.catch(s=>s===e.invocation.error||dt(e,t.link,s)).then(()=>r.delete(t));r.set(t,o)}async function fo(e,t){await e.clock.forShare(
Promise.all(t.values()),1);for(let n of t.keys())mo(e,n)}async function _n(e,t,n){let{clock:r}=e;if(!r.limit||r.deadline?.hasPassed())return!1;let o=Math.min(r.
limit.graceMs,r.msUntilGivingUp()/2);return await $(o,n.catch(R))?!1:(fe(e,{...t,hook:"report"},Promise.resolve(mo(e,t))),!0)}function dt(e,{interceptor:t},n){let{
onCleanupError:r}=e.plan.options,o=()=>e.policy.printError(e.invocation,n);return r?te(()=>r(pe(n),t),o):o()}function mo(e,{link:t,hook:n}){let r=new M(`Interce\
ptor ${t.name} did not finish its ${n} in time`);return dt(e,t,r)}function lo(e,t){return e.currentLink=t,te(()=>t.interceptor.afterCompletion?.(e.invocation,e.
error),n=>dt(e,t,n))}async function dc(e,{link:t,verdict:n},r){let o={link:t,hook:"preHandle"},s=n.then(i=>{if(i===!0)return o.hook="afterCompletion",lo(e,t)},R);
await _n(e,o,n)||await $e(e,o,s,r)}var Mt=class{accepted;#e;#t;#n=!1;constructor(t){this.#t=t}get owner(){return this.#t}get current(){return this.#n?ho(this.accepted,new Map):this.#e?this.#e.response:
this.accepted}close(){this.#n=!0}assign(t,n){t===this.#t&&(this.#e={response:n})}handOverTo(t){this.#t=t,this.#e=void 0}takeAssignment(){let t=this.#e;return this.#e=
void 0,t}takeGiven(t){return Gn(this.takeAssignment(),t)}};function Gn(e,t){let n=t==null||typeof t=="boolean";return e&&n?e:t===void 0?void 0:{response:t}}function ho(e,t){
if(typeof e!="object"||e===null)return e;if(!(Array.isArray(e)||!Object.getPrototypeOf(Object.getPrototypeOf(e)??e))||t.has(e))return t.get(e)??e;let r=Array.isArray(
e)?[...e]:{...e};t.set(e,r);for(let o of Object.keys(r))r[o]=ho(r[o],t);return r}var go=.6;async function xe(e,t,n){let r=e.fail(t);for(let o of n.toReversed())if(o.interceptor.resolveError)try{e.currentLink=o;let s=o.interceptor.resolveError(
e.response.owner,r),i=E(s)?await wo(e,o,"resolveError",s):s,a=i===A?void 0:uc(e,o,i);if(!a||!e.accepts(a.response))continue;e.answer(a.response),e.error=void 0;
return}catch(s){return xe(e,s,ko(e,o,s))}}async function $t(e){for(let t of e.entered.toReversed()){if(e.error)return;if(t.interceptor.beforeSend)try{e.currentLink=
t;let n=t.interceptor.beforeSend(e.response.owner,e.response.accepted),r=E(n)?await wo(e,t,"beforeSend",n):n;r===A?await xe(e,e.clock.deadline?.error,bo(e,t)):e.
adoptResponse(r)}catch(n){await xe(e,n,ko(e,t,n))}}}function Nt(e){if(!e.error)try{if(!e.accepts(e.response.accepted))throw e.mustFailWith;e.policy.checkAnswer(
e.invocation)}catch(t){e.fail(t)}}async function yo(e,t){if(!e.error)try{if(await e.clock.forShare(t.send(),go)===A)throw e.clock.deadline?.error}catch(n){e.fail(
n)}}async function wo(e,t,n,r){let o=Promise.resolve(r),s=await e.clock.forShare(o,go);return s===A&&(e.abandon(o),fe(e,{link:t,hook:n},o)),s}function uc(e,{name:t},n){
let r=e.response.takeAssignment();if(r)return Gn(r,n);if(!(n===void 0||n===!1)){if(!n||n===!0){let o=`answered ${n===""?'""':n}; return undefined to pass an err\
or on:`;e.policy.logError(e.invocation,`Interceptor ${t} ${o}`,e.error)}return{response:n}}}var bo=({entered:e},t)=>e.slice(0,e.indexOf(t));function ko(e,t,n){let r=bo(
e,t);return!e.errorBoundary||!r.includes(e.errorBoundary)?[]:(e.policy.logReplacedError(e.invocation,t.name,n),r)}function xo(e,t){e.clock.throwIfPassed(),e.currentLink=t;let{interceptor:n}=t,r=n.preHandle?n.preHandle(e.invocation):!0;return E(r)?pc(e,t,Promise.resolve(r)):
Oo(e,t,r)}async function Ro(e){e.clock.throwIfPassed();let{handler:t}=e.plan,{invocation:n}=e,r=t(n.event,n.context,n);e.adoptResponse(E(r)?await So(e,r):r),e.policy.
checkResult(n,void 0)}async function vo(e){for(let t of e.entered.toReversed()){if(!t.interceptor.postHandle)continue;e.clock.throwIfPassed(),e.currentLink=t;let n=e.
response.accepted,r=t.interceptor.postHandle(e.invocation,n);e.adoptResponse(E(r)?await So(e,r):r),e.policy.checkResult(e.invocation,n)}}async function So(e,t){
let n=Promise.resolve(t),r=await e.clock.untilCutoff(n);if(r!==A)return r;throw e.abandon(n),e.clock.error}async function pc(e,t,n){let r=await e.clock.untilCutoff(
n);if(r!==A)return Oo(e,t,r);throw e.pendingPreHandle={link:t,verdict:n},e.abandon(n),e.clock.error}function Oo(e,t,n){let{name:r}=t,o=e.response.takeAssignment();
if(n===!0){if(e.entered.push(t),o)throw w(r,"set a response but returned true");return!0}if(n!==!1)throw w(r,`returned ${typeof n} from preHandle: return true o\
r false`);if(!o)throw w(r,"returned false with no response: return respond(value)");return e.answer(o.response),e.invocation.stoppedBy=r,!1}var W=Symbol.for("lambda-interceptors.internals");function m(e){return e[W]??={},e[W]}var qt=class{[W];event;context;handler;coldStart;state={};error;stoppedBy;#e;constructor(t,n,r,o){this[W]=t,this.event=n,this.context=r,this.handler=t.plan.intercepted??
t.plan.handler,this.coldStart=o}provide=this.#t.bind(this);respond=this.#n.bind(this);#t(t){return Object.assign(this.state,t),!0}#n(t){return this.response=t,!1}get response(){
return this[W].response.current}set response(t){Io(this[W],this,t)}get signal(){return this.#e||(this.#e=new AbortController,this[W].host?.onClientGone(t=>this.
abort(t))),this.#e.signal}abort(t){this.#e??=new AbortController,this.#e.abort(t)}};function Io(e,t,n){e.response.assign(t,n),e.watcher?.notice(n)}function Dt(e){
function t(r){return Io(e[W],n,r),!1}let n=new Proxy(e,{get:(r,o)=>o==="respond"?t:Reflect.get(e,o),set(r,o,s){return o!=="response"?Reflect.set(e,o,s):(t(s),!0)}});
return n}var Eo=Symbol.for("lambda-interceptors.running");function jo(){let e=globalThis;return e[Eo]??=new(process.getBuiltinModule("node:async_hooks")).AsyncLocalStorage,
e[Eo]}var ut=(e,t)=>jo().run(e,t),Jn=()=>jo().getStore(),Ne=e=>!m(e).clock?.hasEnded;function Ut(e){let t=Jn();for(;t&&!e(t);)t=m(t).caller;return t}async function Co(e,t,n){let{clock:r}=e,o={link:t,hook:"scope"};r.throwIfPassed();let s=!0,i,a=R,c=new Promise(f=>{a=f});async function d(){if(r.throwIfPassed(),
!s)throw w(t.name,"called proceed() twice or late");return s=!1,e.openScopes.push(t),i=ut(e.invocation,n),a(),await i,e.outcome()}e.currentLink=t;let p=()=>Po(d()),
l=Po((async()=>t.interceptor.scope?.(e.invocation,p))());if(i||await e.clock.untilCutoff(Promise.race([c,l])).finally(()=>{s=!1})===A&&!i&&(e.abandon(l),await _n(
e,o,l)||fe(e,o,l)),!i)throw r.error??w(t.name,"never called proceed() in its scope");await i,e.openScopes.pop(),await $e(e,o,l,0).catch(f=>e.fail(f))}function Po(e){
return e.catch(R),e}async function Ao(e,t){for(let n of t.toReversed()){try{if(n.shouldCommit()){await fc(e,n);continue}}catch(r){e.mustFailWith=e.fail(r),await xe(e,e.mustFailWith,
e.entered),await $t(e),Nt(e)}await lc(e,n)}}var To=e=>e.outer?[e,...To(e.outer)]:[e];async function fc(e,t){let n=To(e.clock);for(let o of n)o.commits===0&&o.throwIfPassed();
let r=n.findLast(({deadline:o})=>o)?.msLeftAtGivingUp??0;for(let o of n)o.commits++,o.msLeftAtGivingUp=r;try{if(e.clock.msUntilGivingUp()<1)throw new M;let o=t.
commit();if(e.clock.committing=o.catch(R),await e.clock.forShare(o,1)!==A)return;throw fe(e,{link:t.link,hook:"commit"},o),e.clock.deadline?.error}catch(o){for(let s of n)
s.commits--,s.isGoingForward&&s.watchLimit();throw e.clock.deadline?.error&&e.clock.onDeadline(e.clock.deadline.error),o}finally{mc(n,r)}}function mc(e,t){let n=1;
for(let r of e)r.deadline&&(n/=2,r.msLeftAtGivingUp=Math.min(r.deadline.msLeftAtGivingUp,Math.max(n*r.deadline.msLeft(),t)))}async function lc(e,t){let{link:n}=t,
r=t.rollBack().catch(o=>dt(e,n,o));await $e(e,{link:n,hook:"rollback"},r,Wn(e).length)}function qe(e){return ut(e.invocation,()=>hc(e))}async function hc(e){let{clock:t}=e;await Lo(e),t.error&&t.inner.size>0&&await t.awaitInner(),e.unfinishedHooks&&
await fo(e,e.unfinishedHooks);let n=e.policy.flushOutput(e.invocation);return n&&await n,t.end(),e.outcome()}async function Lo(e){try{for(let t of e.plan.links.
slice(e.entered.length)){if(t.interceptor.scope&&!e.openScopes.includes(t))return await Co(e,t,()=>Lo(e));let n=xo(e,t);if(!(E(n)?await n:n))break}e.invocation.
stoppedBy===void 0&&(await Ro(e),await vo(e)),e.transactions&&e.invocation.stoppedBy===void 0&&e.clock.throwIfPassed(),e.clock.endWayForward()}catch(t){e.clock.
error&&(e.abandoned=e.invocation);let n=()=>xe(e,t,e.entered).then(()=>Ho(e));return e.abandoned?ut(Dt(e.invocation),n):n()}await Ho(e)}async function Ho(e){e.entered.
some(({interceptor:t})=>t.beforeSend)&&await $t(e),Nt(e),e.transactions&&await Ao(e,e.transactions),e.output&&await yo(e,e.output),await po(e)}var Ft=class{plan;policy;invocation;outer;caller=Ut(Ne);clock;response;host;entered=[];openScopes=[];currentLink;error;hasThrown=!1;abandoned;mustFailWith;pendingPreHandle;unfinishedHooks;output;watcher;transactions;innerCleanups;errorBoundary;#e;constructor(t,n,r,{
context:o,clock:s,outer:i,coldStart:a}){this.plan=t,this.policy=n,this.outer=i,this.clock=s,this.host=Tt(o)??(i&&m(i).host),this.invocation=new qt(this,r,o,a),this.
response=new Mt(this.invocation),s.onCutoff=this.invocation.abort.bind(this.invocation);for(let{timeoutMs:c}of t.links)c!==void 0&&s.limitTo(c)}accepts(t){return!this.
mustFailWith||this.policy.isFailure(this.invocation,t)}answer(t){this.response.accepted=t,this.watcher?.notice(t)}adoptResponse(t){let n=this.response.takeGiven(
t);n&&this.accepts(n.response)&&this.answer(n.response)}abandon(t){this.response.handOverTo(Dt(this.invocation)),t.then(n=>this.watcher?.notice(n)).catch(R)}fail(t){
return this.hasThrown=!0,this.clock.endWayForward(),this.response.takeAssignment(),this.error&&t===this.error?this.error:(this.#e=t,this.error=pe(t),this.noteError(
this.policy.errorToShow(this.invocation,this.error)),this.response.accepted=void 0,this.error)}noteError(t){this.invocation.error=t}outcome(){if(this.error)throw this.#e;
return this.response.accepted}};var Vt="ConnectionClosedError",gc=4;function Kt(e){let t=new Error("The connection closed before the response was complete",e&&{cause:e});return Object.assign(t,
{name:Vt})}var me=e=>m(e).host?.isClientGone===!0,yc=e=>[Object(e).name,e.constructor?.name].some(t=>/(Abort(ed)?|Cancel(l?ed)?)Error$/.test(t));function De(e,t){
let n=Object(e);try{for(let r=0;r<gc;r++){if(n.name===Vt||t&&yc(n))return!0;n=Object(n.cause)}}catch{}return!1}function ne(e){let t=m(e);return t.pendingWrites??=[],t.pendingWrites}var zn=1e4,Yn=!1;function Wt(e,t){let n=Yn?[]:[process.stdout,process.stderr].filter(s=>s.
writableLength>0);if(n.length===0&&e.length===0)return;let r=Promise.allSettled(n.map(s=>new Promise(i=>s.write("",i)))),o=Math.min(t?.msUntilGivingUp()??zn,zn);
return $(o,Promise.allSettled([r,...e])).then(s=>{s||o<zn||(Yn=!0,r.then(()=>{Yn=!1}))}).catch(R)}function _(e,t,n){e&&ne(e);let r=e&&m(e).logError;r?r(t,n):console.error(t,ke(n))}function Bo(e,t){ne(e),console.error(ke(t))}function pt(e,t,n){!(m(e).logError&&
n===e.error)&&!De(n,me(e))&&_(e,t,n)}var Re=e=>typeof e=="object"&&e!==null?e[Symbol.toStringTag]:void 0;function F(e){return Buffer.isBuffer(e)?e:ArrayBuffer.isView(e)?Buffer.from(e.buffer,e.byteOffset,
e.byteLength):Re(e)==="ArrayBuffer"?Buffer.from(e):void 0}var Ue=e=>Re(e)==="Blob"||Re(e)==="File",Fe=e=>e[0]===31&&e[1]===139,O=e=>typeof e=="object"&&e!==null&&
typeof e[Symbol.asyncIterator]=="function";var wc=new Set(["statusCode","statusDescription","headers","multiValueHeaders","cookies","body","isBase64Encoded"]);function Y(e){let t=e?.statusCode;if(typeof t==
"number")return t;if(!(typeof t!="string"||!/^[1-5]\d\d$/.test(t)))return Object.keys(e).every(n=>wc.has(n))?Number(t):void 0}var G=e=>Re(e)==="Response";function V(e){
if(Y(e)!==void 0)return!O(e)&&!S(e);let t=e?.body;return G(e)||O(t)||Ue(t)}var ft=e=>Number.isInteger(e)&&e>=400&&e<600;function ve(e){if(!S(e))return!1;let{statusCode:t,
expose:n}=e;return ft(t)&&typeof n=="boolean"}function Mo(e){return S(e)?ve(e)?e.statusCode:void 0:G(e)?e.status:Y(e)}function _t(e){let t=e??{},n=t.requestContext??{};if(!(t.methodArn||t.routeArn||n.connectionId))return n.http?.method?"payloadV2":t.httpMethod?n.elb?"alb":"payl\
oadV1":t.method&&(n.serviceArn||t.raw_path)?"lattice":void 0}function Qn(e,t){return _t(e)?"request":t&&re(t)==="record"&&(e===t.event||$o(t,e))?"record":"other"}function $o(e,t){let{isRecord:n,outer:r}=m(e);return n?n(t):
r!==void 0&&$o(r,t)}var re=e=>m(e).kind??Qn(e.event,void 0),No=(e,t)=>e==="record"&&!(t&&re(t)==="record"),Se=e=>{let{response:t}=m(e);return t?t.accepted:e.response},
Oe=(e,t)=>re(e)==="request"?Mo(t):void 0;function Ve(e,t){return re(e)==="other"?S(t)&&e.stoppedBy!==void 0:S(t)||(Oe(e,t)??0)>=400}var mt=e=>e?.name==="Deadlin\
eError";function bc(e,t){let{error:n,stoppedBy:r}=e,o=me(e);return(n?De(n,o):o)?"disconnected":mt(n)?"timed-out":n?t?"failed":"resolved":r===void 0?"handled":"s\
hort-circuited"}function Ke(e,t=m(e).error){let n=Se(e),r=bc(e,t),o=r==="disconnected"&&e.error?void 0:Oe(e,n),s=r==="failed"||r==="timed-out"||(o??0)>=500;return{
outcome:r,status:o,isSuccess:!e.error&&e.stoppedBy===void 0&&!Ve(e,n),isOurFault:s&&r!=="disconnected"}}var qo=new WeakMap;function Do(e,t){qo.set(e,t)}function lt(e){let t=qo.get(e);return t?.body===e.body?t:void 0}function kc(e){return V(e)?lt(e)?.data??e.body:e}var xc=e=>typeof e=="object"&&e!==null&&!("toJSON"in e)&&!ArrayBuffer.isView(e)&&!O(e);function Uo(e,t){if(e===
t||!V(t))return!1;let n=Y(t),{body:r}=t,o=i=>n!==void 0&&Y(i)===n&&Object(i).body===r,s=new Set([kc(e)]);for(let i of s){if(i===t||o(i))return!0;if(xc(i))for(let a of Object.
values(i))s.add(a)}return!1}function Fo(e,t){return re(e)==="record"?S(t):m(e).errorBoundary!==void 0&&ve(t)}var Rc="put a whole response inside data in its postHandle, which would lose it\
s status: pass it on if isResponse(result)";function vc(e,t){let{mustFailWith:n,currentLink:r}=m(e);if(n)throw n;let o=Se(e);if(Fo(e,o))throw o;if(r&&re(e)==="r\
equest"&&Uo(o,t))throw w(r.name,Rc)}function Sc(e){let{outer:t,output:n,transactions:r}=m(e);return t||n||re(e)==="record"?!1:r!==void 0||e.context?.getRemainingTimeInMillis!==
void 0}function Oc(e){let t=Se(e);if(S(t)&&Ve(e,t)&&!Oe(e,t))throw t;let{outer:n}=m(e);if(No(re(e),n)&&mt(e.error))throw e.error;Sc(e)&&JSON.stringify(typeof Object(
t).body=="string"?{...Object(t),body:""}:t)}function Ic(e,t){if(!e.error)return t;let n=Se(e),r=t.name===Vt&&(Oe(e,n)??0)>=500;return t===n||r?e.error:t}function Ec(e,t,n){
let{error:r}=e,o=m(e),s=o.error||o.logError,i=n===r||Object(n).cause===r||Fo(e,n);!r||!s||i||_(e,`Interceptor ${t} failed while this error was being answered:`,
r)}var Vo={checkResult:vc,checkAnswer:Oc,isFailure:Ve,errorToShow:Ic,logReplacedError:Ec,logError:_,printError:Bo,flushOutput(e){let{pendingWrites:t,clock:n}=m(
e);return t&&Wt(t,n)}};var Ko=!1;function Wo(){return Ko?!1:(Ko=!0,(process.env.AWS_LAMBDA_INITIALIZATION_TYPE??"on-demand")==="on-demand")}var jc=e=>typeof e=="object"&&e!==null&&W in e,Gt=e=>jc(e[0])?e[0]:void 0;function Pc(e,t){if(!e||!t)return!1;if(e===t||e.awsRequestId&&e.awsRequestId===t.awsRequestId)
return!0;let n="getRemainingTimeInMillis";return Object.hasOwn(e,n)&&e[n]===t[n]}var _o=e=>m(e).abandoned===e;function Go(e){if(!e)return;let{clock:t,outer:n}=m(
e);return t?.isGoingForward||_o(e)?t:Go(n)}function Zn(e,t,n,r=0){let s=n??Ut(c=>(Ne(c)||_o(c))&&Pc(c.context,t)),i=n?m(n).clock:Go(s),a=Bt.start(t,e.options,i,
r);return{context:t,clock:a,outer:s,coldStart:s?.coldStart??Wo()}}var Cc=Symbol.for("lambda-interceptors.planWatcher");function Xn(e,t,n,r){let o=globalThis[Cc],
s=new Ft(o?.(e,n,r)??e,Vo,t,r);return m(s.invocation).kind=n,s}function Jt(e,t,n,r){let o=Zn(e,n,r);return Xn(e,t,Qn(t,o.outer),o)}var Jo=Symbol.for("lambda-interceptors.plans"),Ac=Symbol.for("lambda-interceptors.starter"),ht=(e,t)=>Object.defineProperty(e,Jo,{value:t}),er=e=>Object(e)[Jo]?.();
function zt(e,t){return Object.defineProperty(ht((r,o,...s)=>qe(e(r,o,Gt(s))),t),Ac,{value:e})}var zo=e=>(er(e)??[]).flatMap(t=>[...t.links,...zo(t.intercepted??t.handler)]);async function Tc({interceptor:e,name:t}){if(!await $(Kn,Promise.resolve(e.preload?.())))
throw new M(`Interceptor ${t} took more than ${Kn} ms`)}async function Hc(e){er(e)||console.error("preload: this is no wrapped handler. For a router, give its h\
andler.");let t=new Map(zo(e).map(o=>[o.interceptor,o])),n=(o,s)=>console.error(`The preload of ${o.name} failed, and is left to the first request:`,ke(s)),r=[...t.
values()].filter(({interceptor:o})=>o.preload);await Promise.all(r.map(o=>Tc(o).catch(s=>n(o,s))))}function Lc(e){return y("timeout","ms",e,uo),Object.assign({name:"timeout",preHandle(n){return m(n).clock?.limitTo(e),!0}},{[Ct]:e})}var rr=e=>w("transaction",e),Bc=()=>rr("never called run(), or did not wait for the code that calls it"),Mc=()=>rr("did not wait for run(): return its promise f\
rom every callback on the way");function tr(){let e=R,t=R,n=new Promise((r,o)=>{e=r,t=o});return n.catch(R),{promise:n,resolve:e,reject:t}}var nr=class extends Promise{onWait=R;then(t,n){
return this.onWait(),super.then(t,n)}},Yt=class{link;state="open";#e;#t;#n;#r=tr();#o=!1;#s=Promise.resolve();#a;#i;#c;constructor(t,n){this.#e=t,this.#t=m(t),this.
link=this.#t.currentLink,this.#n=n}async open(t){let n=tr();this.#s=(async()=>t(o=>this.#d(o,n.resolve)))();let r=this.#s.then(()=>this.#p(this.#o?Mc():Bc()),o=>this.#p(
o));if(await Promise.race([n.promise,r]),!this.#a)throw this.#i?.thrown;await this.#a.catch(R)}shouldCommit(){let t=this.#e;if(t.error)return!1;if(this.#i)throw this.#i.
thrown;if(!Ke(t).isSuccess)return!1;if(me(t))throw Kt();return this.#t.output?.check(),!0}async commit(){this.#c="commit",this.#r.resolve();try{if(await this.#s,
this.#i)throw this.#i.thrown;this.state="committed"}catch(t){throw this.state="rolled back",t}}async rollBack(){if(this.#c==="commit")return;this.state="rolled \
back",this.#c="roll back";let t=this.#e.error??new Error("The request did not succeed, so its transaction is rolled back");this.#r.reject(t);let n=r=>r===t||Object(
r).cause===t;if(await this.#s.catch(r=>{if(!n(r))throw r}),this.#i&&!n(this.#i.thrown))throw this.#i.thrown}#d(t,n){if(this.#o&&(this.#i??={thrown:rr("called ru\
n() twice: the handler cannot run again, so turn retries off")}),this.#i)return this.#u(Promise.reject(this.#i.thrown),R);this.#o=!0;let r=tr();return r.promise.
then(()=>this.#f(t)).then(n,this.#r.reject),this.#u(this.#r.promise,r.resolve)}#f(t){if(this.#i)throw this.#i.thrown;this.#t.clock?.throwIfPassed(),this.#e.provide(
t??{}),this.#t.transactions=[...this.#t.transactions??[],this],this.#a=this.#n()}#u(t,n){let r=new nr((o,s)=>t.then(o,s));return r.catch(R),r.onWait=n,r}#p(t){this.#c||
(this.#i??={thrown:t})}};function $c(e){return y("transaction","open",e,b),{name:"transaction",scope:(n,r)=>new Yt(n,r).open(o=>e(o,n))}}function B(e,t){return E(e)?Promise.resolve(e).then(t):t(e)}var N=class{#e=new WeakMap;get(t){return this.#e.get(m(t))}set(t,n){this.#e.set(m(t),n)}};function or(e,t){y("when","predicate",e,b);let n=t;At(n,at(n)??"#1");let r=at(n)??"under when()",o=new N,s=c=>o.get(c)?.includes(m(c).currentLink)??!1;function i(c){
let{currentLink:d,clock:p}=m(c);return B(e(c),l=>{if(typeof l!="boolean")throw w(r,`has a predicate that gave ${typeof l}, not a boolean`);return l?(p?.throwIfPassed(),
o.set(c,[...o.get(c)??[],d]),!0):!1})}let a={[be]:Ae(n),name:r,openApi:{conditional:n.openApi},preHandle(c){let d=n.scope?s(c):i(c);return B(d,p=>p&&n.preHandle?
n.preHandle(c):!0)}};n.preload&&(a.preload=()=>n.preload?.()),n.scope&&(a.scope=(c,d)=>B(i(c),p=>p?n.scope?.(c,d):d()));for(let c of["postHandle","resolveError",
"beforeSend","afterCompletion"])n[c]&&(a[c]=(d,p)=>s(d)?n[c]?.(d,p):void 0);return a}function Nc(e,t,n){let r=He("withInterceptors",e,t,n);return zt((o,s,i)=>Jt(r,o,s,i),()=>[r])}var Yo=Symbol.for("lambda-interceptors.PayloadError"),J=class e extends TypeError{name="PayloadError";constructor(t,n){super(t,n),Object.defineProperty(this,Yo,
{value:!0})}static[Symbol.hasInstance](t){return this===e?Yo in Object(t):Function.prototype[Symbol.hasInstance].call(this,t)}},sr=(e,t)=>new J(t);var Qt=({state:e})=>e==="open";function We(e){let t=[];for(let n=e;n;n=m(n).outer)m(n).transactions?.some(Qt)&&t.push(n);return t}var qc=Symbol.for("lambda-interceptors.unreadReports"),Qo=()=>qc in globalThis;function Zo(e,{items:t,reports:n}){let r=t.filter(({finished:d})=>!d),o=n==="first"?r.slice(0,1):r,s=new Set(o.map(({identifier:d})=>d)),i=Array.from(s,d=>({itemIdentifier:d})),
{window:a,state:c={}}=Object(e);return a?{batchItemFailures:i,state:c}:{batchItemFailures:i}}function Xo({items:e}){let t=e.filter(({finished:o})=>!o);if(t.length===
0)return;let n=t.find(({error:o})=>o)?.error,r=n?Be(n).message:"Lambda's timeout is near";return new Error(`${t.length} of ${e.length} records did not finish: ${r}`,
{cause:n})}var gt=e=>e.kinesis??e;function P(e){let t=e??{},{eventSource:n}=t;return n==="aws:sqs"?{source:"sqs",record:t,id:t.messageId}:n==="aws:kinesis"?{source:"kinesi\
s",record:t,id:gt(t).sequenceNumber}:n==="aws:dynamodb"?{source:"dynamodb",record:t,id:t.dynamodb?.SequenceNumber}:n==="aws:s3"&&t.s3?.object?{source:"s3",record:t,
id:`${t.s3.bucket?.name}/${t.s3.object.key}`}:t.EventSource==="aws:sns"&&t.Sns?{source:"sns",record:t,id:t.Sns.MessageId}:typeof t.topic=="string"&&/^\d+$/.test(
String(t.partition))&&t.offset!==void 0?{source:"kafka",record:t,id:`${t.topic}-${t.partition}@${t.offset}`}:void 0}function Zt(e){let{Type:t,TopicArn:n,Message:r}=e??
{};return t==="Notification"&&typeof n=="string"&&typeof r=="string"}function es(e){let t=Object(e);return typeof t["detail-type"]=="string"&&typeof t.source=="\
string"&&"detail"in t}var Dc="f3899ac2",rs=4,ts=16,ir={partitionKeys:1,explicitHashKeys:2,records:3},ar={partitionKeyIndex:1,explicitHashKeyIndex:2,data:3},cr=e=>e.toString("hex",0,rs)===
Dc,yt=e=>new TypeError(`The record is a KPL aggregate, but ${e}`);function ns(e){let t=0;function n(){let s=0;for(let i=1;t<e.length;i*=128){let a=e.readUInt8(t++);
if(s+=a%128*i,a<128)return s}throw yt("it is cut short")}function r(){let s=n();if(!(s<=e.length-t))throw yt("it is cut short");return t+=s,e.subarray(t-s,t)}let o=new Map;
for(;t<e.length;){let s=n(),[i,a]=[Math.floor(s/8),s%8];if(a!==0&&a!==2)throw yt("it has a field of an unknown type");let c=o.get(i)??[];c.push(a===0?n():r()),o.
set(i,c)}return o}function Uc(e){let t=e.subarray(rs,-ts);if(!process.getBuiltinModule("node:crypto").createHash("md5").update(t).digest().equals(e.subarray(-ts)))
throw yt("its checksum is wrong");let r=ns(t),[o,s]=[ir.partitionKeys,ir.explicitHashKeys].map(i=>r.get(i)?.map(String)??[]);return(r.get(ir.records)??[]).map((i,a)=>{
let c=Buffer.isBuffer(i)?ns(i):void 0,d=c?.get(ar.data)?.[0],p=o?.[Number(c?.get(ar.partitionKeyIndex)?.[0]??0)];if(!Buffer.isBuffer(d)||p===void 0)throw yt("a \
record in it has no data or no key");let l=s?.[Number(c?.get(ar.explicitHashKeyIndex)?.[0])];return{data:d.toString("base64"),partitionKey:p,subSequenceNumber:a,
...l&&{explicitHashKey:l}}})}function Fc(e){let t=P(e.record);if(t?.source!=="kinesis")return[e];let{record:n}=t,r=gt(n),o=Buffer.from(r.data,"base64");if(!cr(o))
return[e];try{return Uc(o).map((s,i)=>{let a="kinesis"in n?{kinesis:{...r,...s}}:s;return{...e,record:{...n,...a,eventID:`${n.eventID}:${i}`}}})}catch(s){return[
{...e,error:pe(s)}]}}function os(e){let t=new Map(e.items.map(r=>[r,Fc(r)])),n=r=>r.flatMap(o=>t.get(o));return{...e,items:n(e.items),lanes:e.lanes.map(n)}}var ss=()=>new TypeError("eachRecord: expected a batch from SQS, Kinesis, DynamoDB Streams or Kafka, directly or through EventBridge Pipes, or an event from SNS\
 or S3"),Vc=e=>new TypeError(`eachRecord: expected a batch, but record ${e} has no eventSource, such as "aws:sqs". To build an event, use sqsEvent from lambda-i\
nterceptors/testing, or serverless invoke local --message`);function Kc({records:e}){let t=Object.entries(e).map(([n,r])=>r.map(o=>({record:o,identifier:{partition:n,
offset:Number(o.offset)},finished:!1})));return{items:t.flat(),lanes:t,reports:"all"}}function Wc(e){let t=new Map;for(let n of e){let r=n.record.attributes?.MessageGroupId,
o=t.get(r)??[];o.push(n),t.set(r,o)}return[...t.values()]}function _c({source:e,record:t,id:n},r){return r&&(e==="kinesis"||e==="dynamodb")?t.eventID:n}function dr(e,t){
let n=P(e[0]),r=e.map((s,i)=>{let a=P(s);if(!a&&!Object(s).eventSource&&!Object(s).EventSource)throw Vc(i);if(!a||a.source!==n?.source||a.source==="kafka"&&!t)throw ss();
let c=_c(a,t);if(!c)throw new TypeError(`eachRecord: record ${i} has no message id or sequence number`);return{record:s,identifier:c,finished:!1}}),o=()=>r.map(
s=>[s]);switch(n?.source){case"sqs":return{items:r,lanes:n.record.eventSourceARN?.endsWith(".fifo")?Wc(r):o(),reports:"all"};case"sns":case"s3":return{items:r,lanes:o(),
reports:"none"};case"kafka":return{items:r,lanes:[r],reports:"none"};default:return{items:r,lanes:[r],reports:t?"all":"first"}}}function ur(e){if(Array.isArray(
e))return dr(e,!0);let{eventSource:t,records:n,Records:r,Event:o}=Object(e);if((t==="aws:kafka"||t==="SelfManagedKafka")&&n)return Kc(e);if(Array.isArray(r))return dr(
r,!1);if(o==="s3:TestEvent")return dr([],!1);throw ss()}var le=(e,t)=>e.length>t?`${e.slice(0,t)}\u2026`:e,Xt=e=>e.replace(/[\p{Cc}\u2028\u2029]/gu,t=>`\\u${t.charCodeAt(0).toString(16).padStart(4,"0")}`),Q=e=>Buffer.
from(e).toString("hex").toUpperCase().replace(/../g,"%$&");function _e(e){try{return e.includes("%")?decodeURIComponent(e):e}catch{return e}}var Gc=e=>P(e)!==void 0;async function is({lanes:e},t,n,r){let{clock:o,outer:s}=r,i=e.values(),a=0,c=!1;function d(u,h){c=!0,_(s,u,h)}let p=({record:u,error:h})=>d(
`Record ${Xt(`${P(u)?.id}`)} failed:`,h);async function l(u){let h=Xn(t,u.record,"record",{...r,clock:o.startRecord()});m(h.invocation).isRecord=Gc;try{await qe(
h),u.finished=!0}catch{u.error=h.invocation.error,m(h.invocation).logError||p(u)}}async function f(){for(let u of i)for(let[h,g]of u.entries()){if(o.hasPassed()){
a+=u.length-h;break}if(g.error?p(g):await l(g),!g.finished)break}}await Promise.all(e.slice(0,n).map(f)),a>0&&d(`${a} records were not started, and are left for\
 a retry:`,o.error),c&&await Wt([],o),o.end()}function Jc(e,t,n={}){let r=He("eachRecord",e,t??[],n,{concurrency:z,failBatch:L,deaggregate:L}),{concurrency:o=10,failBatch:s=!1,deaggregate:i}=n;return ht(async(c,d,...p)=>{
let l=i?os(ur(c)):ur(c),f=Zn(r,d,Gt(p),Me);await is(l,r,o,f);let u=Xo(l);if(u){for(let h of We(f.outer))m(h).mustFailWith=u;if(s||l.reports==="none"||Qo())throw u}
return Zo(c,l)},()=>[r])}var as=/[-+.\deE]+/y;function cs(e,t,n,r){let o=[],s=0,i=0;for(let a=0;a<e.length;a++){let c=e[a];if(c==='"')a=zc(e,a);else if(c==="["||c==="{"){if(++s>t)throw r(
413,`The body is nested deeper than ${t} levels`);if(++i>1e6)throw r(413,"The body has over 1000000 arrays and objects")}else if(c==="]"||c==="}")s--;else if(n&&
"-0123456789".includes(c)){as.lastIndex=a;let d=as.exec(e)?.[0];/^-?\d{16,}$/.test(d)&&!Number.isSafeInteger(Number(d))&&o.push(a,a+d.length),a+=d.length-1}}return o}
function zc(e,t){for(let n=e.indexOf('"',t+1);n>=0;n=e.indexOf('"',n+1)){let r=0;for(;e[n-1-r]==="\\";)r++;if(r%2===0)return n}return e.length}var en={largeIntegers:no(["bigint","string"])},ds=1e3,us=128,pr=e=>typeof e=="object"&&e!==null,ps=e=>Array.isArray(e)?e.keys():Object.keys(e);function Ge(e,t,{
maxDepth:n=us,largeIntegers:r}={}){let s=e.length>n||r!==void 0?cs(e,n,r!==void 0,t):[],i=Yc(e,t);if((e.includes("proto")||e.includes("\\u"))&&Qc(i,t,{maxDepth:n}),
s.length===0)return i;let a=JSON.parse(Zc(e,s));return r==="string"?a:Xc(i,a,t)}function Yc(e,t){try{return JSON.parse(e)}catch(n){let r=/ at position \d+(?=$| \()/.
exec(n.message)?.[0]??"";throw t(400,`The body is not valid JSON${r}`)}}function Qc(e,t,{maxDepth:n=us,largeIntegers:r}){let o=[{root:e}];for(let s=0;o.length>0;s++){
if(s>n)throw t(413,`The body is nested deeper than ${n} levels`);let i=[];for(let a of o)for(let c of ps(a)){let d=a[c];if(c==="__proto__"||c==="constructor"&&pr(
d)&&"prototype"in d)throw t(400,`The body has the forbidden key ${c}`);if(r&&Number.isInteger(d)&&!Number.isSafeInteger(d))throw t(400,"The body has an integer \
past 2^53 that Lambda has already rounded: send it as a string");pr(d)&&i.push(d)}o=i}}function Zc(e,t){return[...t.map((r,o)=>e.slice(t[o-1]??0,r)),e.slice(t.at(
-1))].join('"')}function Xc(e,t,n){let r={value:e},o=[[r,{value:t}]];for(let s=o.pop();s;s=o.pop()){let[i,a]=s;for(let c of ps(i)){let[d,p]=[i[c],a[c]];if(pr(d)&&
o.push([d,p]),!(typeof d!="number"||typeof p!="string")){if(p.length>ds)throw n(413,`The body has an integer of over ${ds} digits`);i[c]=BigInt(p)}}}return r.value}var Z={accepts:e=>e===void 0||typeof e?.["~standard"]?.validate=="function",expected:"a Standard Schema"},q=(e,t)=>e?e["~standard"].validate(t):{value:t},wt=({path:e=[]})=>Array.
from(e,t=>{let n=typeof t=="object"?t.key:t;return typeof n=="number"?n:String(n)}),bt=e=>e.slice(0,100).map(t=>({path:wt(t).slice(0,32).map(n=>typeof n=="strin\
g"?le(n,100):n),message:le(String(t.message),500)}));function tn(e,t){let n=new Set(bt(t).map(({path:r})=>r.join(".")||"(the whole value)"));return`${e} does no\
t match its schema at: ${Xt(le([...n].join(", "),2e3))}`}function fr(e,t,n){let r=mr(t);if(!r)throw n(415,`The charset ${t.slice(0,40)} is not supported: send UTF-8`);try{return r.encoding==="utf-8"?r.decode(e):r.decode(
e,{stream:!0})+r.decode()}catch{throw n(400,`The body is not valid ${r.encoding}: send UTF-8 or declare its charset`)}}function mr(e){try{return new TextDecoder(
e,{fatal:!0})}catch{return}}var nn=e=>/^utf-?8$/i.test(e);function ed([e,t,n,r]){return e===239&&t===187&&n===191?"utf-8":e===255&&t===254?n===0&&r===0?"utf-32":
"utf-16le":e===254&&t===255?"utf-16be":void 0}function td([e,t,n,r]){if(e===0)return t?"utf-16be":"utf-32";if(t===0)return n===0&&r===0?"utf-32":"utf-16le"}function rn(e,t,n){
let r=t===void 0||t==="utf-16",o=ed(e)??(r?td(e):void 0);return fr(e,o??t??"utf-8",n)}function fs(e,{largeIntegers:t}){let n=Number(e);return/^-?\d+$/.test(e)?Number.isSafeInteger(n)?n:t==="string"?e:BigInt(e):e.replace(/e.*|\D/gi,"").replace(/^0+|0+$/g,
"").length<=15||String(n)===e?n:e}var ms=e=>Buffer.from(e,"base64");function ls({S:e,N:t,BOOL:n,B:r,M:o,L:s,SS:i,NS:a,BS:c},d){return t!==void 0?fs(t,d):r!==void 0?
ms(r):o?lr(o,d):s?s.map(p=>ls(p,d)):a?a.map(p=>fs(p,d)):c?c.map(ms):e??n??i??null}function lr(e,t){if(Object.hasOwn(e,"__proto__"))throw new J("The item has the\
 forbidden key __proto__");return Object.fromEntries(Object.entries(e).map(([n,r])=>[n,ls(r,t)]))}var sn=Symbol(),nd=64*1024*1024;function rd(e){if(!Fe(e))return e;try{return process.getBuiltinModule("node:zlib").gunzipSync(e,{maxOutputLength:nd})}catch(t){throw new J(
`The record cannot be unzipped: ${t.message}`,{cause:t})}}var on=(e,t)=>Ge(e.replace(/^\ufeff/,""),sr,t),hs=(e,t)=>on(rn(rd(e),void 0,sr),t);function gs(e){let{
s3:t}=e;if(typeof t.object.key!="string")return e;try{let n=decodeURIComponent(t.object.key.replaceAll("+"," "));return{...e,s3:{...t,object:{...t.object,key:n}}}}catch(n){
throw new J("The object's key has a bad percent-escape",{cause:n})}}function ys(e){let{Event:t,Records:n}=Object(e);if(t==="s3:TestEvent")return sn;if(!Array.isArray(
n))return e;let r=n.map(o=>P(o)?.source==="s3"?gs(o):o);return{...e,Records:r}}function od(e,t){let n=typeof e=="string"?on(e,t):e;return ys(Zt(n)?on(n.Message,
t):n)}function sd(e,t){let n=Buffer.from(e,"base64");if(cr(n))throw new TypeError("The record is a KPL aggregate: give eachRecord() { deaggregate: true }");let r=hs(
n,t),{messageType:o,logEvents:s}=Object(r);return o==="CONTROL_MESSAGE"&&s?sn:r}function ws({source:e,record:t},n){switch(e){case"sqs":return od(t.body,n);case"\
sns":return ys(on(t.Sns.Message,n));case"s3":return gs(t);case"kinesis":return sd(gt(t).data,n);case"kafka":return typeof t.value=="string"?hs(Buffer.from(t.value,
"base64"),n):void 0;case"dynamodb":{let r=t.dynamodb?.NewImage??t.dynamodb?.OldImage;return r&&lr(r,n)}}}function id(e,t={}){return k("recordJson",t,en),y("recordJson","schema",e,Z),{name:"recordJson",async preHandle({event:n,provide:r,respond:o}){let s=P(n);if(!s)
throw w("recordJson","expected one record: list it in eachRecord()");let i=ws(s,t);if(i===sn)return o(void 0);let a=await q(e,i);if(a.issues&&i===void 0&&(a=await q(
e,null)),a.issues)throw new J(tn("The record",a.issues));return r({body:a.value})}}}var ad={400:"Bad Request",401:"Unauthorized",402:"Payment Required",403:"Forbidden",404:"Not Found",405:"Method Not Allowed",406:"Not Acceptable",407:"Proxy Aut\
hentication Required",408:"Request Timeout",409:"Conflict",410:"Gone",411:"Length Required",412:"Precondition Failed",413:"Content Too Large",414:"URI Too Long",
415:"Unsupported Media Type",416:"Range Not Satisfiable",417:"Expectation Failed",418:"I'm a Teapot",421:"Misdirected Request",422:"Unprocessable Content",423:"\
Locked",424:"Failed Dependency",425:"Too Early",426:"Upgrade Required",428:"Precondition Required",429:"Too Many Requests",431:"Request Header Fields Too Large",
451:"Unavailable For Legal Reasons",500:"Internal Server Error",501:"Not Implemented",502:"Bad Gateway",503:"Service Unavailable",504:"Gateway Timeout",505:"HTT\
P Version Not Supported",506:"Variant Also Negotiates",507:"Insufficient Storage",508:"Loop Detected",510:"Not Extended",511:"Network Authentication Required"},
an=e=>ad[e]??(e<500?"Client Error":"Server Error");var he=class extends Error{static"~class"="HttpError";name="HttpError";constructor(t,n,r={}){y("HttpError","status",t,{accepts:ft,expected:"from 400 to 599"}),super(
n??an(t),r),this.statusCode=t,this.expose=r.expose??t<500,this.headers=r.headers,this.extensions=r.extensions}},I=(e,t)=>new he(e,t),cd=16384;function cn(e){let t=[],
n=0;for(let r of e){if(n+=Buffer.byteLength(JSON.stringify(r)),n>cd)break;t.push(r)}return new he(422,"The request does not match its schema",{extensions:{issues:t}})}var bs=e=>w(e,"needs http() before it in the list");function C(e,{state:t}){if(!t.request||!t.response)throw bs(e);return t}function ge(e,t){let{exchange:n}=m(t);
if(!n)throw bs(e);return n}var ks="application/problem+json",T=(e,t,n,r)=>({statusCode:e,headers:{...n,"content-type":ks},body:{type:"about:blank",title:an(e),detail:t,...r,status:e}});function xs(e){
let t=e;return typeof t?.body?.status=="number"&&t.headers?.["content-type"]===ks}function Rs(e,t){let n=ve(t)?t:void 0;return n?.expose?T(n.statusCode,n.message,
n.headers,n.extensions):(pt(e,"The request failed:",t),n?T(n.statusCode,void 0,n.headers):T(mt(t)?504:500))}function dd(e){return y("authorize","predicate",e,b),{name:"authorize",openApi:{responses:{403:"The caller may not do this"}},preHandle(n){return C("authorize",
n),B(e(n),r=>{if(typeof r!="boolean")throw w("authorize",`has a predicate that gave ${typeof r}, not a boolean`);return r||n.respond(T(403,"You may not do this"))})}}}var vs={scheme:K(/^[\w.+-]+$/,"one word, such as Token"),token:b,optional:L};function Ss(e,t){let[n=""]=e.split(/\s/,1);return n.toLowerCase()===t.toLowerCase()?
e.slice(n.length).trim():void 0}function ud(e,t){let[,n,r]=/^(\S+) +(\S+)$/.exec(e.trim())??[];return r&&n?.toLowerCase()===t.toLowerCase()?{token:r}:e.split(",").
some(s=>Ss(s.trim(),t)!==void 0)?"malformed":"missing"}function Os(e,t,n){let{scheme:r="Bearer",token:o}=n;if(!o)return ud(t.header("authorization")??"",r);let s=o(
t)??"";if(typeof s!="string")throw w(e,`has a token function that gave ${typeof s}, not a string`);if(s==="")return"missing";let i=Ss(s,r)??s;return i?{token:i}:
"malformed"}function pd(e){return Ce("bearerAuth",e,{verify:b},vs),md("bearerAuth",e,async(t,n)=>fd(await e.verify(t,n)))}var fd=e=>e?{user:e}:"The token is not valid";function md(e,t,n){
let{scheme:r="Bearer",optional:o}=t,s=(c,d="")=>T(401,c,{"www-authenticate":r+d}),i=t.token||t.scheme?"A token is required":"A bearer token is required",a={security:{
[r.toLowerCase().replaceAll("+","_")]:{type:"http",scheme:r.toLowerCase()}},scheme:r,token:t.token,optional:o,responses:{401:"The token is missing or not valid"}};
return{name:e,openApi:a,async preHandle(c){let d=Os(e,C(e,c).request,t);if(d==="missing"&&o)return!0;if(typeof d=="string")return c.respond(s(i));let p=m(c);p.tokens=
[...p.tokens??[],d.token];let l=await n(d.token,c);return typeof l=="string"?c.respond(s(l,' error="invalid_token"')):c.provide(l)}}}function Je(e=""){let n=/^[a-z]{3,9},? [\w -]{5,11} \d\d:\d\d:\d\d (GMT|\d{4})$/i.test(e)?Date.parse(e.replace(/\d$/,"$& GMT")):Number.NaN;return Number.isNaN(n)?
void 0:n}var hr=new WeakMap,Is=/;coding=(br|gzip)(?="$)/,gr=(e,t)=>t&&e.startsWith('"')?e.replace(/"$/,`;coding=${t}"`):e,kt=e=>[e.replace(Is,""),Is.exec(e)?.[1]],Es=(e,t)=>t===
void 0?e:e.replace(/"$/,`;modified=${t}"`),js=(e,t)=>t!==void 0&&e.endsWith(`;modified=${t}"`);var Ps=e=>e.startsWith("W/"),yr=e=>kt(e.replace(/^W\//,""))[0];function Cs(e,{etag:t,modifiedMs:n},r){return e.trim()==="*"?t!==void 0||n!==void 0?"*":void 0:e.
match(/(W\/)?"[^"]*"/g)?.find(o=>r==="strong"&&(Ps(o)||Ps(t??""))?!1:t===void 0?js(yr(o),n):yr(o)===yr(t))}function As(e,{modifiedMs:t}){let n=Je(e);if(!(n===void 0||
t===void 0))return Math.floor(t/1e3)*1e3>n}var xt=({method:e})=>e==="GET"||e==="HEAD";function wr(e,t){let n=e.header("if-match");if(n!==void 0){if(!Cs(n,t,"str\
ong"))return{status:412}}else if(As(e.header("if-unmodified-since"),t))return{status:412};let r=e.header("if-none-match");if(r!==void 0){let s=Cs(r,t,"weak");return s?
{status:xt(e)?304:412,matched:s}:void 0}let o=As(e.header("if-modified-since"),t)===!1;return xt(e)&&o?{status:304}:void 0}function ld(e,t){let n=e?.toString().replace(/^[^"]*$/,'"$&"');if(n!==void 0&&!/^(W\/)?"[ !#-~]*"$/.test(n))throw w("conditional","got an etag that is not plain\
 ASCII");let r=t==null?void 0:new Date(t).getTime();if(Number.isNaN(r))throw w("conditional","got a lastModified that is no date");return{etag:n,modifiedMs:r}}function hd({
statusCode:e,body:t},n){let r=hr.get(t)??t;if(e===206||O(r))return;let s=process.getBuiltinModule("node:crypto").createHash("sha256").update(r).digest("base64ur\
l");return Es(`"${s.slice(0,27)}"`,n)}var Hs=e=>e===void 0?void 0:new Date(e).toUTCString(),gd=["content-type","content-length","content-encoding","content-lang\
uage","content-range"];function Ts(e,t,n){if(e.status===412)return T(412,"The resource is not as the request's conditions expect");let r=Object.entries(n?.headers??
{}).filter(([i])=>!gd.includes(i)),[,o]=kt(e.matched??"");return{statusCode:304,headers:{vary:o&&"Accept-Encoding",...Object.fromEntries(r),etag:t.etag&&gr(kt(t.
etag)[0],o),"last-modified":Hs(t.modifiedMs)},cookies:n?.cookies}}function yd(e,t){let{headers:n,body:r}=e;if(!n.etag){let i=t?.etag??hd(e,t?.modifiedMs),a=hr.has(
r)?n["content-encoding"]:void 0;i&&(n.etag=gr(i,a))}let o=Hs(t?.modifiedMs);o&&(n["last-modified"]??=o);let s=n["last-modified"]!==o;return{etag:n.etag,modifiedMs:s?
Je(n["last-modified"]):t?.modifiedMs}}function wd(e={}){k("conditional",e,{etag:b,lastModified:b});let{etag:t,lastModified:n}=e,r=new N;async function o(i){let{
request:a}=i.state,c=ld(...await Promise.all([t?.(i),n?.(i)]));r.set(i,c);let d="if-match"in a.headers||"if-none-match"in a.headers,p=xt(a)&&d&&!c.etag?void 0:wr(
a,c);return p?i.respond(Ts(p,c)):!0}return{name:"conditional",openApi({method:i}){let a={412:"The resource is not as the request's conditions expect"};return i===
"GET"||i==="HEAD"?{responses:{304:"The client has the current version",...a}}:i!=="OPTIONS"&&(t||n)?{responses:a}:void 0},preHandle(i){let{method:a}=C("conditio\
nal",i).request;return a==="OPTIONS"||!t&&!n?!0:o(i)},async beforeSend(i,a){let{request:c,response:d}=i.state;if(!xt(c))return;let p=await d.render(a);if(p.statusCode!==
200&&p.statusCode!==206)return p;let l=yd(p,r.get(i)),f=wr(c,l);return f?Ts(f,l,p):p}}}var bd=/^[a-z][\w+.-]*:\/\/([\w.-]*\*[\w-]*(\.[\w-]+){2,}|[\w.-]+|\[[\da-f:]+\])(:\d+)?$/,Ls=e=>Buffer.byteLength(e)===e.length?e.toLowerCase():e,kd={accepts:e=>bd.
test(Ls(String(e))),expected:"like https://*.example.com, with no path"};function xd(e){let t=e.replace(/[.+]/g,"\\$&");return new RegExp(`^${t.replace("/*\\.",
"/[\\w.-]+\\.").replace("*","[\\w-]+")}$`)}function Rd(e){let t=new Set,n=[];for(let r of e)y("cors",`origin ${r}`,r,kd),r.includes("*")?n.push(xd(r.toLowerCase())):
t.add(r.toLowerCase());return r=>{let o=Ls(r);return t.has(o)||n.some(s=>s.test(o))}}function vd(e){return typeof e=="function"?e:e==="*"||e.includes("*")?void 0:
Rd(e)}var Sd=["GET","HEAD","POST","PUT","PATCH","DELETE"];function Od(e={}){k("cors",e,{origins:{accepts:f=>f==="*"||typeof f=="function"||U.accepts(f),expected:'\
"*", an array or a function'},credentials:L,methods:U,allowHeaders:U,exposeHeaders:U,maxAgeSeconds:st});let{origins:t="*",credentials:n=!1,allowHeaders:r,exposeHeaders:o,
maxAgeSeconds:s=600}=e,i=e.methods?.map(f=>f.toUpperCase())??Sd,a=vd(t);if(n&&!a)throw new TypeError('cors: credentials cannot go with origins "*": list the ori\
gins');let c=n&&i.includes("*"),d=!r||n&&r.includes("*");function p({request:f,response:u}){let h=f.header("access-control-request-method"),g=f.header("access-c\
ontrol-request-headers")||void 0;u.setHeader("access-control-allow-methods",(c?h:i)??[]),u.setHeader("access-control-allow-headers",(d?g:r)??[]),u.setHeader("ac\
cess-control-max-age",s),c&&u.appendHeader("vary","Access-Control-Request-Method"),d&&u.appendHeader("vary","Access-Control-Request-Headers")}function l(f,u,h){
let{response:g}=f;g.setHeader("access-control-allow-origin",u),n&&g.setHeader("access-control-allow-credentials","true"),h?p(f):o&&g.setHeader("access-control-e\
xpose-headers",o)}return{name:"cors",preHandle(f){let u=C("cors",f),{request:h}=u,g=h.header("origin"),x=h.method==="OPTIONS"&&!!g&&!!h.header("access-control-r\
equest-method"),v=()=>x?f.respond({statusCode:204}):!0;return a?(u.response.appendHeader("vary","Origin"),g?B(a(g),j=>(j===!0&&l(u,g,x),v())):!0):(l(u,"*",x),v())}}}var Id="was given no headers to judge. In an authorizer, use the type REQUEST and not TOKEN",Bs=["GET","HEAD","OPTIONS"],$s=/^[a-z][a-z\d+.-]*:\/\/((?:[\w.-]+|\[[\da-f:]+\])(?::\d+)?)$/i,
Ed={accepts:e=>Array.isArray(e)&&e.every(t=>$s.test(t)),expected:"an array of origins like https://app.example.com, with no path or *"},Ms=e=>e.toLowerCase().replace(
/^(https:.*):443$|^(http:.*):80$/,"$1$2");function jd(e){let t=e.header("sec-fetch-site")?.toLowerCase();if(t)return t==="same-origin"||t==="none";let n=e.header(
"origin");if(!n)return!0;let r=$s.exec(n)?.[1];return r!==void 0&&r.toLowerCase()===e.header("host")?.toLowerCase()}function Pd(e={}){k("csrf",e,{trustedOrigins:Ed});
let t=new Set(e.trustedOrigins?.map(Ms));return{name:"csrf",openApi:({method:n})=>Bs.includes(n)?void 0:{responses:{403:"The request comes from another site"}},
preHandle(n){let{request:r}=C("csrf",n),o=m(n).authorizerView,s=o?.isHandshake||/\bwebsocket\b/i.test(r.header("upgrade")??"");return Bs.includes(r.method)&&!s?
!0:o?.hasHeaders===!1||Object.keys(r.headers).length===0?(_(n,"The request is refused:",w("csrf",Id)),n.respond(T(403,"The request's origin cannot be checked"))):
jd(r)||t.has(Ms(r.header("origin")??""))?!0:n.respond(T(403,"A request from another origin may not change anything"))}}}var Ns=3,Cd=e=>e.length>=2&&(e.readUInt8(0)&15)===8&&e.readUInt16BE(0)%31===0;function Ad(e){let t=e.toString("utf8",0,40).slice(0,e.length>40?-1:void 0);return!/[^\t\n\r -~\u00a0-\ufffc]/.
test(t)}var br=(e="")=>e.toLowerCase().match(/\b(gzip|deflate|br|zstd|compress)\b/g)??[];function Ds(e,t,n){let r=br(t);if(r.length>Ns)throw I(415,`Content-Enco\
ding has more than ${Ns} codings`);let o=e;for(let s of r.length>0?r.toReversed():["gzip"])Fe(o)?o=qs(o,"gzip",n):s!=="gzip"&&!Ad(o)&&(o=qs(o,s,n));return o}function qs(e,t,n){
if(t==="zstd"||t==="compress")throw I(415,`The coding ${t} is not supported: send gzip, deflate or br`);let r=process.getBuiltinModule("node:zlib"),o={maxOutputLength:n};
try{return t==="gzip"?r.gunzipSync(e,o):t==="br"?r.brotliDecompressSync(e,o):Cd(e)?r.inflateSync(e,o):r.inflateRawSync(e,o)}catch(s){throw s.code==="ERR_BUFFER_\
TOO_LARGE"?I(413,`The body is larger than ${n} bytes when it is decompressed`):I(400,`The body is not valid ${t}`)}}var kr=6291456,dn=(e="")=>/;\s*charset\s*=\s*"?([^\s;"]+)/.exec(e.toLowerCase())?.[1],Us=({body:e,isBase64:t})=>Buffer.from(e??"",t?"base64":"utf8");function Td(e,t,n){
if(!t.includes("\uFFFD"))return!1;let r=e.header("content-length");if(r===void 0&&e.source==="rest"&&n)return!0;let o=dn(e.header("content-type"))??"utf-8";return Number(
r)<Buffer.byteLength(t)||t.includes("\0")||!nn(o)}function Fs(e,t){let{body:n,isBase64:r}=e.sent;if(!(r||!Td(e,n??"",t)))throw I(400,"The body was not valid UTF\
-8 when it reached AWS, and was damaged there: send UTF-8, or make its Content-Type a binary media type of the API")}function un(e){return Fs(e,!/^text\/|json|xml|urlencoded/i.
test(e.header("content-type")??"")),Us(e.sent)}function ze(e,t=kr){let{sent:n}=e,r=n.isBase64?void 0:n.body??"";Fs(e,!0);let o=e.header("content-encoding"),s=r!==
void 0&&o===void 0&&!r.includes("\0")&&!r.includes("\uFEFF"),i,a={bytes(){return i??=Ds(Us(n),o,t),i},text({isJson:c,charset:d=c?void 0:"utf-8"}){return s?r:rn(
a.bytes(),dn(e.header("content-type"))??d,I)}};return a}var Vs=(e,t,n)=>Object.assign(Object.create(null),e,Object.fromEntries(t.map(r=>[r,n(e[r])])));function Ks(e){let t=e.issues?.map(wt)??[];return new Set(t.filter(
([,n])=>typeof n!="number").map(([n])=>n))}async function ye(e,t,n=r=>[r]){let r=await q(e,t);if(!r.issues||!t)return r;let o=Ks(r),s=Object.keys(t).filter(d=>o.
has(d)&&!Array.isArray(t[d]));if(s.length===0)return r;let i=await q(e,Vs(t,s,n)),a=Ks(i),c=s.filter(d=>!a.has(d));return c.length===s.length?i:c.length===0?r:q(
e,Vs(t,c,n))}function pn(e){let t=Object.create(null);for(let[n,r]of e){if(n==="__proto__")throw I(400,"The request has the forbidden name __proto__");let o=t[n];Array.isArray(
o)?o.push(r):t[n]=o===void 0?r:[o,r]}return t}function Ws(e=0){if(e>=48&&e<=57)return e-48;let t=e|32;return t>=97&&t<=102?t-97+10:Number.NaN}function _s(e,t,{plusIsSpace:n=!1}={}){let[r,o,s]=Buffer.from(`${t}\
+ `),i=0;for(let a=0;a<e.length;a++){let c=e[a],d=c===r?Ws(e[a+1])*16+Ws(e[a+2]):Number.NaN;Number.isNaN(d)?e[i++]=n&&c===o?s:c:(e[i++]=d,a+=2)}return e.subarray(
0,i)}var Js={accepts:e=>typeof e=="string"&&mr(e)!==void 0,expected:'a charset, such as "windows-1252"'};function zs(e,t){try{return t("utf-8")}catch(n){if(e===void 0)
throw n;return t(e.toLowerCase())}}function Gs(e,t){if(!/[%+]/.test(e))return e;let n=nn(t)||t.startsWith("utf-16")||!e.includes("%");if(!n&&/[\u0100-\uffff]/.test(
e))throw I(400,`A field mixes escapes with unescaped ${t} text`);let r=_s(Buffer.from(e,n?"utf8":"latin1"),"%",{plusIsSpace:!0});return fr(r,n?"utf-8":t,I)}function Ys(e){
let t=e.bytes(),n=t.indexOf("_charset_=");if(!(n<0))return/(?:^|&)_charset_=([\w-]+)/.exec(t.toString("latin1",Math.max(n-1,0),n+50))?.[1]?.toLowerCase()}function Qs(e,t,n){
let r=e.text({charset:t}).split("&",n+1);if(r.length>n)throw I(413,`The form has more than ${n} fields`);return pn(r.filter(Boolean).map(o=>{let s=o.split("=",1)[0];
return[Gs(s,t),Gs(o.slice(s.length+1),t)]}))}function Hd(e,t){let{mediaTypes:n,maxBytes:r=kr}=t,{size:o}=e;if(o===0)return;let s=e.header("content-type")??"";if(!n.includes(s)){let i=s.split(";",1)[0].trim().
toLowerCase();if(!n.includes(i)&&!t.alsoAccepts?.test(i))throw I(415,`Content-Type must be ${n.join(" or ")}`)}if(o>r)throw I(413,`The body is larger than ${r} \
bytes`);return t.parse(ze(e,r),s)}function fn(e,t){let{name:n}=t;return y(n,"schema",e,Z),{name:n,openApi:{body:{mediaTypes:t.mediaTypes,schema:e},responses:{400:"\
The body cannot be read",413:"The body is past a limit",415:"The body's media type, charset or coding is not accepted",...e&&{422:"The body does not match its s\
chema"}}},preHandle(r){let o=Hd(ge(n,r).request,t);return B(t.check(e,o),s=>{if(s.issues)throw cn(bt(s.issues));return r.provide({body:s.value})})}}}function Ld(e,t={}){k("formBody",t,{maxBytes:z,maxFields:z,charset:Js});let{maxBytes:n,maxFields:r=1e4,charset:o}=t;return fn(e,{name:"formBody",mediaTypes:["ap\
plication/x-www-form-urlencoded"],maxBytes:n,parse(s,i){let a=dn(i)??Ys(s),c=d=>Qs(s,d,r);return a?c(a):zs(o,c)},check:ye})}var Bd=/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;function xr(e){try{let t=typeof e=="string"&&e.startsWith('["')?JSON.parse(e):e;return Array.isArray(t)?t.filter(
n=>typeof n=="string"):void 0}catch{return}}var Rr=e=>typeof e=="string"?e:"",vr=e=>/^\[(.*)\]$/s.exec(e)?.[1]?.split(" ");function Md(e,t){return t?/^\[.*, .*\]$/s.
test(e)?e.slice(1,-1).split(", "):e.split(","):vr(e)??[e]}function $d(e){let t=vr(e);return t?t.length===1||t.every(n=>Bd.test(n))?t:[]:[e]}function Sr({"cognit\
o:groups":e,groups:t},n){return typeof e=="string"&&!e.startsWith('["')?Md(e,n).filter(Boolean):(xr(e??t)??$d(Rr(t))).filter(Boolean)}function Or({scope:e,scp:t,
scopes:n},r){let o=xr(r)??e??t??n;return(xr(o)??vr(Rr(o))??Rr(o).split(" ")).filter(Boolean)}var Nd="jsonKeys";function Zs({[Nd]:e,...t}){if(typeof e!="string")return t;let n=JSON.parse(e).map(r=>[r,JSON.parse(String(t[r]))]);return{...t,...Object.fromEntries(n)}}var oe=e=>typeof e=="object"&&e!==null?e:{},Ye=e=>typeof e=="string"&&e!==""&&!e.startsWith("offlineContext_")?e:void 0;function qd(e){let t={...e};for(let n of[
"exp","iat","nbf"]){let r=e[n];typeof r=="string"&&r.includes(" UTC ")&&(t[n]=`${Date.parse(r)/1e3}`)}return t}function Dd(e,t){let n=qd(oe(e.claims)),r=Ye(n.sub);
if(r)return{kind:"jwt",id:r,claims:n,scopes:Or(n,e.scopes),groups:Sr(n,t)}}function Ud(){throw new TypeError("gatewayAuth: user.id is unknown: put a principalId\
 in the authorizer's context")}function Xs({principalId:e,integrationLatency:t,...n}){let r=Zs(n),o={kind:"lambda",claims:r,scopes:Or(r),groups:Sr(r,!1)},s=Ye(e)??
Ye(r.sub);return s?{...o,id:s}:Object.defineProperty(o,"id",{get:Ud})}function Fd(e){let t=Ye(e.userArn??(e.type==="AWS_IAM"?e.principal:void 0));if(!t)return;let n={
userArn:t,accountId:e.accountId??t.split(":")[4],callerId:e.callerId??e.caller,principalOrgId:e.principalOrgId??e.principalOrgID,cognitoIdentityId:e.cognitoIdentityId??
oe(e.cognitoIdentity).identityId},r=Object.fromEntries(Object.entries(n).filter(([,o])=>o));return{kind:"iam",id:Ye(n.cognitoIdentityId)??t,claims:r,scopes:[],groups:[]}}
function ei(e){let{version:t,requestContext:n}=oe(e),{authorizer:r,identity:o}=oe(n),s=oe(r);return Ye(s.principalId)?Xs(s):Object.keys(oe(s.lambda)).length>0?Xs(
oe(s.lambda)):Dd(oe(s.jwt??s),t===void 0)??Fd(oe(s.iam??o))}function Vd(e={}){if(Object.keys(e).length>0)throw new TypeError("gatewayAuth: it takes no options: add authorize() after it");return{name:"gatewayAuth",openApi:{
security:{gateway:{type:"apiKey",in:"header",name:"Authorization"}},responses:{401:"The gateway has not authorized the caller"}},preHandle(t){let n=!m(t).exchange&&
Object(t.event).requestContext?.connectionId;n||C("gatewayAuth",t);let r=ei(t.event);return r?t.provide({user:r}):t.respond(n?{statusCode:401}:T(401,"No authori\
zer has named the caller"))}}}var Kd=50,Wd=64,_d="The body's stream has already been read or cancelled. Return a fetched Response itself, since Node cancels the body of one that nothing hold\
s";async function Ir(e){let t=e;try{await(t.destroy??t.cancel??t.return)?.call(t)}catch{}}var Qe=class{#e=new Map;#t=!1;notice(t){let n=Gd(t);!n||this.#e.has(n)||
(n.on?.("error",R),this.#e.set(n,t),this.#t&&this.release())}release(){this.#t=!0;for(let t of[...this.#e.keys()].reverse())Ir(t);this.#e.clear()}};function Gd(e){
try{if(O(e))return e;let t=e?.body;return O(t)?t:void 0}catch{return}}function mn(e){let{clock:t,output:n,isAnswerKept:r}=m(e);return e.error&&t?.error?{signal:new AbortController().
signal,check(){if(t.msUntilGivingUp()<=0)throw t.deadline?.error}}:{signal:r&&t&&!n?t.signal:e.signal,check:()=>t?.throwIfPassed()}}async function ln(e,{signal:t,
check:n},r){let o=process.getBuiltinModule("node:stream").Readable.isDisturbed(e),s=e.getReader?.(),i=s?{next:()=>s.read()}:e[Symbol.asyncIterator]();async function a(){
for(let c=1;;c++){c%Wd===0&&await new Promise(f=>setImmediate(f)),n(),t.throwIfAborted();let{done:d,value:p}=await i.next();if(d&&c===1&&o)throw new TypeError(_d);
if(d)return;let l=typeof p=="string"?Buffer.from(p):F(p);if(!l)throw new TypeError("A body stream must give strings or bytes");await r(l)}}try{await new Promise(
(c,d)=>{t.addEventListener("abort",()=>d(t.reason)),a().then(c,d)})}finally{Ir(e),await $(Kd,Ir(s??i))}}function ti(e,t,n){let r=e==="cookie"?"; ":",",o=Array.isArray(n)?n.join(r):`${n}`;return t===void 0?o:t+r+o}function se(e){let t=Object.create(null);for(let n in e){
let r=e[n],o=n.toLowerCase();r!=null&&(t[o]=ti(o,t[o],r))}return t}function ie(e,t){let n;for(let r in e){if(r.length!==t.length||r.toLowerCase()!==t)continue;let o=e[r];
o!=null&&(n=ti(t,n,o))}return n}var hn=e=>e==="offlineContext_domainName",we=e=>Object.entries(e??{}).flatMap(([t,n])=>[n??[]].flat().map(r=>[t,r])),gn=(e,t)=>t&&
t!=="$default"&&`${e}/`.startsWith(`/${t}/`)?e.slice(t.length+1)||"/":e;function yn({headers:e,cookies:t},n){return t.length>1&&console.warn(`${n} takes one coo\
kie: sent the last of ${t.length}`),t.length?{...e,"set-cookie":t.at(-1)}:e}var ni=(e,t)=>Object.fromEntries(Object.entries(e).map(([n,r])=>[n.replace(/\b\w/g,o=>o.toUpperCase()),t(r)])),ri={read:e=>({source:e.multiValueHeaders?"alb-mul\
ti":"alb",method:e.httpMethod,path:e.path,isPathDecoded:!1,areParametersDecoded:!1,body:e.body,isBase64:e.isBase64Encoded}),headers:e=>se(e.multiValueHeaders??e.
headers),header:(e,t)=>ie(e.multiValueHeaders??e.headers,t),query:e=>we(e.multiValueQueryStringParameters??e.queryStringParameters).map(t=>t.join("=")).join("&"),
writeHead(e,t,n){n==="alb"?e.headers=ni(yn(t,n),String):(e.multiValueHeaders=ni(t.headers,r=>[r]),t.cookies.length&&(e.multiValueHeaders["Set-Cookie"]=t.cookies))},
maxResultBytes:1048576};var oi=e=>e.raw_path??e.path??"/",si={read:e=>({source:e.requestContext?"lattice-v2":"lattice-v1",method:e.method,path:oi(e).split("?",1)[0],isPathDecoded:!1,areParametersDecoded:!1,
body:e.body,isBase64:e.is_base64_encoded??e.isBase64Encoded}),headers:e=>se(e.headers),header:(e,t)=>ie(e.headers,t),query:e=>/\?.*/s.exec(oi(e))?.[0]??we(e.query_string_parameters??
e.queryStringParameters),writeHead(e,t,n){e.headers=yn(t,n)}};var ii=e=>e.split(/\/|%(?:25)*2f/i).length,ai={read({version:e,httpMethod:t,path:n="/",requestContext:r,body:o,isBase64Encoded:s}){let i=e==="1.0",a=i&&ii(r?.path??
n)===ii(n);return{source:i?"http-api-v1":"rest",method:t,path:a?gn(n,r?.stage):n,isPathDecoded:!1,areParametersDecoded:i||hn(r?.domainName),body:o,isBase64:s}},
headers:e=>Object.assign(se(e.headers),se(e.multiValueHeaders)),header:(e,t)=>ie(e.multiValueHeaders,t)??ie(e.headers,t),query:e=>we({...e.queryStringParameters,
...e.multiValueQueryStringParameters}),ip:e=>e.requestContext?.identity?.sourceIp,writeHead(e,{headers:t,cookies:n}){e.headers=t,n.length&&(e.multiValueHeaders=
{"set-cookie":n})}};var Jd="lambda-interceptors-server",ci={read({rawPath:e,requestContext:{http:t,apiId:n,domainName:r,stage:o},body:s,isBase64Encoded:i}){let a=n===Jd||r?.includes(
".lambda-url.");return{source:a?"function-url":"http-api-v2",method:t.method,path:gn(e??t.path??"/",o),isPathDecoded:!a&&!hn(r),areParametersDecoded:!a,body:s,isBase64:i}},
headers(e){let t=se(e.headers);return e.cookies?.length&&(t.cookie=e.cookies.join("; ")),t},header:({headers:e,cookies:t},n)=>n==="cookie"&&t?.length?t.join("; "):
ie(e,n),query:e=>e.rawQueryString||we(e.queryStringParameters),ip:e=>e.requestContext.http.sourceIp,writeHead(e,{headers:t,cookies:n}){e.headers=t,n.length&&(e.
cookies=n)}};var zd={payloadV1:ai,payloadV2:ci,alb:ri,lattice:si};function di(e){let t=_t(e);return t&&zd[t]}function ui(e=""){let t=Object.create(null);for(let n of e.split(";")){let r=n.indexOf("=");if(r<0)continue;let o=n.slice(r+1).trim().replace(/^"(.*)"$/,"$1");t[n.
slice(0,r).trim()]??=_e(o)}return t}function Er(e){try{return e.includes("%")?decodeURIComponent(e):e}catch{throw I(400,"The path has a bad percent-escape")}}var wn=class{source;method;#e;#t;#n;#r;#o;#s;constructor(t,n){
this.#e=t,this.#t=n,this.#n=n.read(this.#e),this.source=this.#n.source,this.method=this.#n.method.toUpperCase()}isOf(t){return this.#e===t}refresh(){this.#n=this.#t.
read(this.#e),this.method=this.#n.method.toUpperCase(),this.#r=void 0}get dialect(){return this.#t}get sent(){return this.#n}get path(){let{path:t,isPathDecoded:n}=this.#n;
return n?t:Er(t)}get segments(){let{path:t,isPathDecoded:n}=this.#n,r=t.split("/").filter(o=>o!=="");return n?r:r.map(Er)}get pathParameters(){let t=this.#e.pathParameters??
{};return this.#n.areParametersDecoded?{...t}:Object.fromEntries(Object.entries(t).map(([n,r])=>[n,Er(r)]))}get headers(){return this.#r??=this.#t.headers(this.#e),
this.#r}header(t){let n=t.toLowerCase();return this.#r?this.#r[n]:this.#t.header(this.#e,n)}get query(){return this.#o??=new URLSearchParams(this.#t.query(this.#e)),
this.#o}get search(){let t=this.#t.query(this.#e),n=this.query.toString();return typeof t=="string"&&new URLSearchParams(t).toString()===n?t:n}get cookies(){return this.#s??=
ui(this.header("cookie")),this.#s}get ip(){return this.#t.ip?this.#t.ip(this.#e):this.header("x-forwarded-for")?.split(",").at(-1)?.trim()?.replace(/^(?:\[(.*)\]|([\d.]+)):\d+$/,
"$1$2")}get size(){let{body:t,isBase64:n}=this.#n;return Buffer.byteLength(t??"",n?"base64":"utf8")}bytes(){return un(this)}text(){return ze(this).text({isJson:/json/i.
test(this.header("content-type")??"")})}};function Rt(e){let t=di(e);return t&&new wn(e,t)}function vt(e){let t=m(e);return t.request?.isOf(e.event)||(t.request=Rt(e.event)),t.request}function pi(e){let t=m(
e).request,n=vt(e);return n===t&&n?.refresh(),n}var bn=({statusCode:e},t)=>t==="HEAD"||e===204||e===205||e===304;function jr(e,{dialect:t,source:n}){let r={statusCode:e.statusCode};return t.writeHead(r,e,n),r}
function fi(e,t){let n=jr(e,t),r=bn(e,t.method)?"":e.body,o=typeof r=="string";n.body=o?r:r.toString("base64"),n.isBase64Encoded=!o;let s=t.dialect.maxResultBytes??
6291556;if(n.body.length<=s/8)return n;let i=Buffer.byteLength(JSON.stringify(n));if(i>s)throw new RangeError(`The response is ${i} bytes, over the limit of ${s}\
 for ${t.source}`);return n}function kn(e,t){return bn(e,t)?{...e,body:""}:e.body===""?e:{...e,headers:{...e.headers,"content-type":e.headers["content-type"]??"\
application/json"}}}var Yd=10*6291556;async function mi(e,t){let n=[],r=0;return await ln(e,t,o=>{if(r+=o.length,r>Yd)throw new RangeError("The body is too large to buffer: stream \
it");n.push(o)}),Buffer.concat(n)}function li(e,t){let r=/^text\/|json|xml|javascript/i.test(e.headers["content-type"]??"")?t.toString():void 0;return{...e,body:r===
void 0||r.includes("\uFFFD")?t:r}}var xn=/[\u0080-\uffff]+/g;function hi(e,t){return e==="location"||e==="content-location"?t.replace(xn,Q):e==="content-disposition"&&t.search(xn)>=0?Qd(t):t}function Qd(e){
let t=/;\s*filename\*\s*=/i.test(e);return e.replace(/(;\s*)filename\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^;]*))/i,(r,o,s,i)=>{let a=s?.replace(/\\(.)/g,"$1")??i.trim();
if(a.search(xn)<0)return r;let c=a.normalize("NFD").replace(/[\u0300-\u036f]/g,""),d=`${o}filename="${c.replace(/[^ -~]|["\\%]/gu,"_")}"`;return t?d:`${d}; file\
name*=UTF-8''${a.replace(/[^\w.!~-]+/g,Q)}`}).replace(xn,Q)}var Zd=/^[!#$%&'*+.^`|~\w-]+$/,Xd=/[\0-\x08\n-\x1f\x7f]/,Cr=new Set(["connection","keep-alive","proxy-authenticate","proxy-authorization","proxy-connection","te",
"trailer","transfer-encoding","upgrade"]),Pr=new Map,eu=200;function St(e,t){let n=Pr.get(e);if(!n){if(!Zd.test(e))throw new TypeError("A header or cookie name \
has a character that is not allowed");n=e.toLowerCase(),Pr.size<eu&&Pr.set(e,n)}if(Xd.test(t))throw new TypeError(`The value of ${e} has a line break or control\
 character`);return n}function tu(e,t){let n=new Map;for(let r of`${e},${t}`.split(",")){let o=r.trim();o&&!n.has(o.toLowerCase())&&n.set(o.toLowerCase(),o)}return n.
has("*")?"*":[...n.values()].join(", ")}function ae(e,t,n,r=!1){if(n==null)return;if(Array.isArray(n)){for(let[d,p]of n.entries())ae(e,t,p,r&&d===0);return}let o=`${n}`,
s=St(t,o);if(Cr.has(s))return;let i=hi(s,o),{headers:a}=e,c=a[s];s==="set-cookie"?e.cookies.push(i):typeof c!="string"||c===i?a[s]=i:s==="vary"?a.vary=tu(c,i):a[s]=
r?i:`${c}, ${i}`}var gi=e=>/[\u0100-\uffff]/.test(e)?Buffer.from(e).toString("latin1"):e;function Rn(e){if(S(e))throw new TypeError("An Error cannot be sent as data: throw it, or use an HttpError",{cause:e});let t=JSON.stringify(e);return t?.includes(
"{}")&&JSON.stringify(e,nu),t}function nu(e,t){if(O(t))throw new TypeError("A stream cannot be sent as JSON: return it by itself, and not inside data");let n=Re(
t);if(typeof n!="string"||Object.keys(t).length>0)return t;let{size:r,byteLength:o}=t;if(e!==""&&(r??o)===0)return t;let i=n==="Promise"?"await it":"turn it int\
o an array or a plain object";throw new TypeError(`A ${n} cannot be sent as JSON: ${i}`)}function Ze(e,t){t&&k("json",t,{status:st,headers:D});let n=t?.headers??{},r=Object.keys(n).some(s=>s.toLowerCase()==="content-type"),o={statusCode:t?.status??200,
headers:r?n:{"content-type":"application/json",...n},body:Rn(e)??"null"};return Do(o,{data:e,body:o.body,hasStatus:t?.status!==void 0}),o}var ru=["accept-ranges","cache-control","cdn-cache-control","content-range","etag","expires","last-modified","surrogate-control"];function Xe(e,t){let n={statusCode:200,
headers:{...t.headers},cookies:[...t.cookies],body:""};return V(e)?su(n,G(e)?ou(e):e):e==null?n.statusCode=204:wi(n,e),n}function ou({status:e,headers:t,body:n,
url:r}){let o=r?["content-encoding","content-length"]:[];return{statusCode:e,headers:[...t].filter(([s])=>!o.includes(s)),body:n}}function wi(e,t){let{headers:n}=e;
if(typeof t=="string"){e.body=t,n["content-type"]??="text/plain; charset=utf-8";return}if(Ue(t)){e.body=t.stream(),n["content-type"]??=t.type||"application/octe\
t-stream";return}let r=O(t)?t:F(t),o=r??Rn(t);if(o===void 0)throw new TypeError(`A ${typeof t} cannot be sent as JSON`);e.body=o,n["content-type"]??=r?"applicat\
ion/octet-stream":"application/json"}function su(e,t){let{statusCode:n=200,body:r,isBase64Encoded:o}=t,s=Number(n);if(!(Number.isInteger(s)&&s>=100&&s<600))throw new RangeError(
`${n} is not an HTTP status: wrap data that has a statusCode in json()`);e.statusCode=s,s>=500&&iu(e.headers),cu(e,au(t));let i=o&&o!=="false";typeof r=="string"?
e.body=i?Buffer.from(r,"base64"):r:r!=null&&wi(e,r)}function iu(e){for(let t of ru)/\bno-store\b/i.test(e[t]??"")?e[t]="no-store":delete e[t]}function au({headers:e,
multiValueHeaders:t,cookies:n}){let r={headers:{},cookies:[]},o=[...yi(t),...yi(e)];for(let[s,i]of o)ae(r,s,i);ae(r,"set-cookie",n);for(let[s,i]of o)if(s.toLowerCase()===
"connection")for(let a of String(i).split(","))delete r.headers[a.trim().toLowerCase()];return r}function yi(e){return e?Symbol.iterator in e?e:Object.entries(e):
[]}function cu(e,t){t.headers["content-encoding"]&&delete e.headers["content-length"];for(let[n,r]of Object.entries(t.headers))ae(e,n,r,!0);t.cookies.length>0&&
(e.cookies=[...new Set([...e.cookies,...t.cookies])])}var du=Date.UTC(9999,11,31);function uu(e){let t=typeof e=="string"&&e!==""?Number(e):e;return Number.isFinite(t)?`Max-Age=${BigInt(Math.ceil(t))}`:void 0}function pu(e){
let t=typeof e=="string"?Je(e):e.getTime?.();if(!(t===void 0||Number.isNaN(t)))return`Expires=${new Date(Math.min(Math.max(t,0),du)).toUTCString()}`}var bi={domain:e=>`\
Domain=${e}`,path:e=>`Path=${e}`,maxAge:uu,expires:pu,httpOnly:()=>"HttpOnly",secure:()=>"Secure",sameSite:e=>`SameSite=${String(e).replace(/^./,t=>t.toUpperCase())}`,
partitioned:()=>"Partitioned"};function ki(e,t,n={}){St(e,t);let r=[`${e}=${encodeURIComponent(t)}`];for(let[o,s]of Object.entries(n)){if(s===void 0||s===!1)continue;
let i=Object.hasOwn(bi,o)&&s!==null&&bi[o]?.(s);if(!i||i.includes(";"))throw new TypeError(`setCookie: ${o} is unknown or not valid`);r.push(i)}return r.join(";\
 ")}var fu=["content-disposition","content-encoding","content-length"],vn=class{#e={headers:{},cookies:[]};#t;#n;#r=!1;#o;#s;constructor(t,n){this.#t=t,this.#n=n}setHeader(t,n){
ae(this.#e,t,n,!0)}appendHeader(t,n){ae(this.#e,t,n)}setCookie(t,n,r){ae(this.#e,"set-cookie",ki(t,n,r))}declare(t,n){this.#o={data:t,status:this.#o?.status??n}}render(t){
return te(()=>ve(t)?this.#a(t):xs(t)?this.#c(t):this.#i(t),n=>this.renderFailure(n))}renderError(t){for(let n of fu)delete this.#e.headers[n];return te(()=>this.#c(
Rs(this.#t,t)),n=>this.renderFailure(new Error("An HttpError cannot be sent",{cause:n})))}renderFailure(t){let n=this.#t,r=pe(t);if(this.#r)return Xe(T(500),{headers:{},
cookies:[]});this.#r=!0;let o=this.renderError(r),s=m(n);return s.logError&&n.error&&n.error!==r&&_(n,"The response to this error could not be sent:",n.error),s.
noteError?.(r),o}#a(t){return this.#t.error||m(this.#t).noteError?.(t),this.renderError(t)}#i(t){let n=this.#o&&!this.#t.error&&!V(t)?this.#o:void 0,r=Xe(n&&n.data===
t?Ze(t):t,this.#e);n&&(r.statusCode=n.status);let{body:o}=r,{output:s,clock:i}=m(this.#t);if(!O(o)||s)return r;let a=()=>mi(o,mn(this.#t)),c=this.#s?.get(o)??(i?
i.underLimit(a):a());return this.#s??=new Map,this.#s.set(o,c),c.then(d=>li(r,d))}#c(t){let n=Xe(t,this.#e),r=this.#n;return r?te(()=>B(r({...t.body}),o=>this.#i(
mu(t,o))),o=>(this.#n=void 0,_(this.#t,"formatProblem failed, so the problem leaves as it is:",o),n)):n}};function mu(e,t){if(t===void 0)throw new TypeError("fo\
rmatProblem returned nothing");let{status:n,title:r}=Object(t);if(n===e.body.status&&typeof r=="string")return{...e,body:t};let o=typeof t=="string"?"text/plain\
; charset=utf-8":"application/json";return{...e,headers:{...e.headers,"content-type":o},body:t}}var lu='expected an HTTP request event from API Gateway, a Function URL, ALB or VPC Lattice. The smallest is {"rawPath":"/","requestContext":{"http":{"method":"\
GET"}}}',hu="got an event whose body is not a string: write it as JSON text, or build the event with httpEvent or --request",gu={accepts:e=>Object(e)===e,expected:"\
a Standard Schema or a JSON Schema"};function yu(e={}){k("http",e,{formatProblem:b,problemSchema:gu});let{formatProblem:t,problemSchema:n}=e;if(n&&!t)throw new TypeError(
"http: problemSchema describes formatProblem, so give that too");let r={responses:{500:"",504:"The function ran out of time"},formatsProblems:!!t,problemSchema:n};
return{[be]:"http",name:"http",openApi:r,preHandle(o){let s=pi(o);if(!s)throw w("http",lu);if(typeof(s.sent.body??"")!="string")throw w("http",hu);let i=t&&(d=>t(
d,o)),a={request:s,response:new vn(o,i)},c=m(o);return c.exchange=a,c.watcher??=new Qe,c.errorBoundary??=c.currentLink,c.kind==="other"&&(c.kind="request"),o.provide(
a)},resolveError:(o,s)=>ge("http",o).response.renderError(s),beforeSend:(o,s)=>B(ge("http",o).response.render(s),i=>xi(o,i))}}function xi(e,t){let{request:n,response:r}=ge(
"http",e);if(m(e).output)return kn(t,n.method);try{return fi(t,n)}catch(o){return B(r.renderFailure(o),s=>xi(e,s))}}var wu={accepts:e=>Array.isArray(e)&&e.every(t=>/^[\w.-]+\/[\w.+-]+$/.test(t)),expected:'an array of media types, such as ["text/plain"]'};function bu(e,t={}){k(
"jsonBody",t,{maxBytes:z,maxDepth:z,mediaTypes:wu,...en});let{maxBytes:n,mediaTypes:r=[],...o}=t;return fn(e,{name:"jsonBody",mediaTypes:["application/json",...r.
map(s=>s.toLowerCase())],alsoAccepts:/^[\w.-]+\/\S+\+json$/,maxBytes:n,parse:s=>Ge(s.text({isJson:!0}),I,o),check:q})}function Ri(e){let{resource:t,pathParameters:n}=Object(e);if(!(typeof t!="string"||!t.startsWith("/")))return t.replace(/\{([^{}+]*)\+?\}/g,(r,o)=>n?.[o]??r)}var vi=e=>e.
split("/").filter(Boolean).map(_e);var ku=/^(?:\[(?:\\.|[^\]\\])*\]|\\[pP]\{[^}]*\}|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|\\[^bBk1-9]|[^\\[()|*+?^$])/u,xu=/^(?:[*+?]|\{(\d+)(,(\d*))?\})(\?)?/,Oi=e=>Array.
from(e,t=>({kind:"character",accepts:n=>n===t})),Ii=e=>[{kind:"mark"},...e,{kind:"mark"}];function Ru(e,t){return[{kind:"fork",preferred:1,other:e.length+2},...e,
{kind:"jump",to:t.length+1},...t]}function Si(e,t,n,r){if(Math.max(e.length,1)*(Number.isFinite(n)?n:t)>2e3)throw new Error("it repeats too much");let o=i=>r?{kind:"\
fork",preferred:i+1,other:1}:{kind:"fork",preferred:1,other:i+1},s=Array.from({length:t},()=>e).flat();return Number.isFinite(n)?[...s,...Array.from({length:n-t},
()=>[o(e.length),...e]).flat()]:[...s,o(e.length+1),...e,{kind:"jump",to:-e.length-1}]}function Ar(e){let t=e.replace(/^\^/,"").replace(/(?<!\\)\$$/,"");function n(i){
let a=i.exec(t);return a&&(t=t.slice(a[0].length)),a}function r(){if(n(/^\((?:\?:|(?!\?))/)){let c=s();return n(/^\)/),c}let[i]=n(ku)??[];if(!i)throw new Error(
"lookarounds, named groups, backreferences and inner anchors are not supported");let a=new RegExp(i,/\\p\{|[\u{10000}-\u{10ffff}]/iu.test(i)?"su":"s");return[{kind:"\
character",accepts:c=>a.test(c)}]}function o(){let i=r(),[a,c,d,p,l]=n(xu)??[];return a?c!==void 0?Si(i,Number(c),Number(d?p||Number.POSITIVE_INFINITY:c),!!l):Si(
i,a.startsWith("+")?1:0,a.startsWith("?")?1:Number.POSITIVE_INFINITY,!!l):i}function s(){let i=[];for(;/^[^|)]/.test(t);)i.push(...o());return n(/^\|/)?Ru(i,s()):
i}return RegExp(e),s()}function Ei(e,t){let n=Array.from(t),r=e.length+1,o=new Uint8Array(r*(n.length+1)),s=[{step:0,at:0,marks:[]}];for(let i=s.pop();i;i=s.pop()){
let{step:a,at:c,marks:d}=i;if(o[c*r+a])continue;o[c*r+a]=1;let p=e[a];if(!p){if(c<n.length)continue;return Array.from({length:d.length/2},(l,f)=>n.slice(d[2*f],
d[2*f+1]).join(""))}p.kind==="fork"?s.push({step:a+p.other,at:c,marks:d},{step:a+p.preferred,at:c,marks:d}):p.kind==="jump"?s.push({step:a+p.to,at:c,marks:d}):p.
kind==="mark"?s.push({step:a+1,at:c,marks:[...d,c]}):c<n.length&&p.accepts(n[c])&&s.push({step:a+1,at:c+1,marks:d})}}var Hr=/\{(?:\\.(?:\{\w+\})?|\{[\d,]+\}|[^{}\\])*\}/.source,vu=/[{}?#]|%[\da-f]{2}/i,Su=/^:|^\.\.?$|\*\*/;function Ou(e){if(e==="*")return{wildcard:!0};let[,t,n]=/^\{([\w-]+)(?::(.+))?\}$/s.
exec(e)??[];return t?{name:t,regex:n}:vu.test(e)?void 0:{text:e}}function Iu(e){return"text"in e?Oi(e.text):"name"in e?Ii(Ar(e.regex??".+")):Ar(".*")}var Tr=e=>e!==
void 0&&!("text"in e)&&!("regex"in e&&e.regex);function ji(e,t){let n=e.split(new RegExp(`(${Hr}|\\*)`)).filter(Boolean).map(Ou),r=n.filter(c=>c!==void 0),o=r.some(
(c,d)=>Tr(c)&&Tr(r[d+1]));if(r.length<n.length||o||Su.test(e))throw t(`has the segment ${e}: write unescaped text, {name}, {name:regex}, {name+}, {*name}, * or \
**`);let s=r.flatMap(c=>"name"in c?[c.name]:[]),i=JSON.stringify(r,(c,d)=>c==="name"?"":d),a={pieces:r,names:s,shape:i,literal:void 0,takesAny:!1};if(r.every(c=>"\
text"in c))return{...a,literal:e,match:c=>c===e?[]:void 0};if(r.length===1&&Tr(r[0]))return{...a,takesAny:!0,match:c=>[c]};try{let c=r.flatMap(Iu);return{...a,match:d=>Ei(
c,d)}}catch(c){throw t(`has a regular expression that cannot be used: ${c.message}`)}}function Eu(e,t){if(e==="**")return{position:t,form:"**",name:void 0};let[,n,r]=/^\{(?:([\w-]+)\+|\*([\w-]+))\}$/.exec(e)??[];return n?{position:t,form:"{name+}",
name:n}:r?{position:t,form:"{*name}",name:r}:void 0}function et(e,t){let n=a=>new TypeError(`${e}: the pattern ${JSON.stringify(t)} ${a}`);if(typeof t!="string"||
!t.startsWith("/"))throw n("must start with /");if(t.includes("//"))throw n("has an empty segment");let r={text:t,segments:[],rest:void 0},o=t.match(new RegExp(
`(?:${Hr}|[^/])+`,"g"))??[];for(let[a,c]of o.entries()){let d=a===o.length-1,p=Eu(c,d?"end":"start");if(!p)r.segments.push(ji(c,n));else if(!r.rest&&(d||a===0&&
p.form!=="{name+}"))r.rest=p;else throw n("may have {name+} only at its end, and one ** or {*name} only at its end or its start")}let s=[...r.segments.flatMap(a=>a.
names),r.rest?.name??[]].flat(),i=s.find((a,c)=>a==="__proto__"||s.indexOf(a)!==c);if(i)throw n(`cannot use {${i}} there`);return r}function Lr({segments:e,rest:t},n){
let r=n-e.length;if(t?r>=(t.form==="{name+}"?1:0):r===0)return t?.position==="start"?r:0}function tt(e,t){let n=Lr(e,t.length);if(n===void 0)return;let{segments:r,
rest:o}=e,s={};for(let[i,a]of r.entries()){let c=a.match(t[n+i]);if(!c)return;for(let[d,p]of a.names.entries())s[p]=c[d]}if(o?.name){let i=o.position==="start"?
t.slice(0,n):t.slice(r.length);s[o.name]=o.form==="{*name}"?i.map(a=>`/${a}`).join(""):i.join("/")}return s}function Ci({include:e=[],exclude:t=[],methods:n=[]}){let r=s=>s.map(i=>et("mapped",i)),o=new Set(n.map(s=>s.toUpperCase()));return o.has("GET")&&o.add("HEAD"),
{include:r(e.length>0?e:["/**"]),exclude:r(t),methods:o}}function Pi(e,t){let n=({segments:r,rest:o})=>o?.position!=="start"&&t.every((s,i)=>r[i]?.literal===s);
return e.filter(n).map(r=>({...r,segments:r.segments.slice(t.length)}))}function Sn({include:e,exclude:t},n){return n.length===0?[{include:e,exclude:t}]:[{include:e,
exclude:t},{include:Pi(e,n),exclude:[...t,...Pi(t,n)]}]}function Ai(e,t){let n=Lr(e,t);return n===void 0?void 0:Array.from({length:t},(r,o)=>e.segments[o-n])}function ju(e,t){return!e||!t?!0:e.literal!==void 0?t.match(
e.literal)!==void 0:t.literal===void 0||e.match(t.literal)!==void 0}function Hi(e,t){let n=[];for(let r=0;r<=e.segments.length+t.segments.length+1;r++){let[o,s]=[
Ai(e,r),Ai(t,r)];o&&s?.every((i,a)=>ju(i,o[a]))&&n.push(s)}return n}function Pu(e,{pattern:t}){let n=e.segments.at(-1);if(!n||n.takesAny||e.rest?.position==="en\
d"||n.literal!==void 0&&!e.rest)return!1;let r=n.pieces.map(o=>"text"in o?o.text:"1").join("");return Hi(e,t).some(o=>{let s=o.at(-1);return s?!("text"in(s.pieces.
at(-1)??{}))&&s.match(r)!==void 0:!0})}function Cu({segments:e},t){function n({pattern:r}){let o=e.findIndex(({shape:s},i)=>s!==r.segments[i]?.shape);return o<0?
e.length:o}return t.reduce((r,o)=>n(o)>n(r)?o:r)}var Ti=({method:e,pattern:t})=>`${e} ${t.text}`;function Li(e,t,n,r){let o=Sn(t,r),s=o.flatMap(({include:d})=>d),
i=o.flatMap(({exclude:d})=>d),a=(d,p=s)=>p.some(l=>Hi(l,d.pattern).length>0),c=[];for(let d of t.include){let p=s.filter(({text:l})=>l===d.text);n.some(l=>a(l,p))||
c.push(`mapped(${e}): the include ${d.text} covers no route, not even ${Ti(Cu(d,n))}. A * matches one segment, and ** any number.`)}for(let{text:d}of t.exclude){
let p=i.filter(f=>f.text===d),l=n.find(f=>a(f)&&p.some(u=>Pu(u,f)));l&&c.push(`mapped(${e}): the exclude ${d} can match a parameter of ${Ti(l)}, so a caller can\
 skip it there. Exclude by how paths start, as in /assets/**.`)}return c}var Br=Symbol.for("lambda-interceptors.routeCheck");function Bi(e,t){let n=new Map;for(let r of e)for(let{interceptor:o}of r.plan.links){let s=o[Br];s&&(n.has(s)||
n.set(s,[]),n.get(s)?.push(r))}for(let[r,o]of n)for(let s of r(o,t))console.warn(s)}var Au=e=>e.includes(".")&&/(^|[/\\])\.\.?([/\\]|$)/.test(e);function nt({method:e,segments:t},n=[]){if(t.some(Au))throw I(400,"The path has a . or .. segment");
let r=n.length>0&&n.every((o,s)=>o===t[s]);return{method:e,segments:r?t.slice(n.length):t,base:n}}var Tu={accepts:e=>Array.isArray(e)&&e.every(t=>/^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/i.test(t)),expected:"an array of HTTP methods"};function Mi(e,t,n){function r(s){
let i=a=>tt(a,s)!==void 0;return Sn(e,n).some(({include:a,exclude:c})=>a.some(i)&&!c.some(i))}let o=t.some(s=>s.includes("/"));return r(t)||o&&r(t.join("/").split(
"/").filter(Boolean))}var Hu=({exclude:e},t,n)=>e.some(r=>r.segments[n]?.literal!==void 0&&tt(r,t));function Lu(e,t){let{request:n}=C("mapped",t),{target:r,authorizerView:o}=m(
t),{method:s,segments:i,base:a}=r??nt(n);if(e.methods.size>0&&!e.methods.has(s))return!1;if(Mi(e,i,a))return!0;if(r)return!1;let c=o?o.routedPath:Ri(t.event);if(c===
void 0)return!1;let d=vi(c);return!o&&Hu(e,i,i.length-d.length)?!1:Mi(e,d,[])}function Bu(e,t){k("mapped",t,{include:U,exclude:U,methods:Tu});let n=Ci(t),r=or(i=>Lu(
n,i),e),o={conditional:e.openApi,mapping:n},s=(i,a)=>Li(r.name,n,i,a);return{...r,openApi:o,[Br]:s}}var Mr=Symbol.for("lambda-interceptors.meta"),Mu={accepts:e=>D.accepts(e)&&(Array.isArray(e)?e:Object.keys(e).map(Number)).every(ft),expected:"statuses from 400\
 to 599, or an object with a description for each"};function $u(e){k("operation",e,{summary:ee,description:ee,tags:U,operationId:ee,deprecated:L,hidden:L,errors:Mu,
meta:D});let{errors:t=[],meta:n={},...r}=e,o=Array.isArray(t)?Object.fromEntries(t.map(i=>[i,""])):t;return{name:"operation",openApi:{...r,responses:o},[Mr]:n,preHandle({
state:i}){if(!("route"in i))throw w("operation","must be listed directly, on a router, a group or a route");return!0}}}function $i(e,t,n){let r=n.flatMap(({interceptor:s})=>Mr in
s?[s[Mr]]:[]);if(r.length===0)return;let o=r.length===1?r[0]:Object.assign({},...r);return Object.freeze({method:e,pattern:t,meta:o})}var Nu={accepts:e=>Number.isInteger(e)&&e>=200&&e<300,expected:"from 200 to 299"},Ni=()=>new TypeError("returns: the handler must give data or json(), since not\
hing else can be checked");function qu(e){let t=lt(e);if(t)return t.data;let{body:n,isBase64Encoded:r}=e;if(typeof n!="string")return n;try{return n===""?void 0:
JSON.parse(r?Buffer.from(n,"base64").toString():n)}catch{throw Ni()}}function Du(e){let t=G(e)?e.status:Y(e);return S(e)||t!==void 0&&!O(e)&&(t>=300||t===204)}function Uu(e,t,n){
let{exchange:r}=m(e);return!r||V(t)?Ze(t,{status:n}):(r.response.declare(t,n),e.respond(t))}function Fu(e,t={}){y("returns","schema",e??null,Z),k("returns",t,{status:Nu});
let{status:n=200}=t;async function r(o){if(O(o)||G(o)||Ue(o)||F(o))throw Ni();let s=await q(e,o);if(s.issues)throw new TypeError(tn("The response",s.issues));return s.
value}return{name:"returns",openApi:{responses:{[n]:{description:"",schema:e}}},async postHandle(o,s){if(Du(s))return;let i=O(s)?void 0:Y(s);if(i===void 0)return Uu(
o,await r(s),n);let a=s,c=Object.entries(a.headers??{}).filter(([p])=>p.toLowerCase()!=="content-length"),d=Ze(await r(qu(a)),{status:lt(a)?.hasStatus===!1?n:i,
headers:Object.fromEntries(c)});return{...a,...d,isBase64Encoded:!1}}}}var Vu={"content-security-policy":"default-src 'none'; frame-ancestors 'none'","referrer-policy":"no-referrer","strict-transport-security":"max-age=31536000; in\
cludeSubDomains","x-content-type-options":"nosniff","x-frame-options":"DENY"};function Ku(e={}){y("securityHeaders","overrides",e,D);let t=new Map(Object.entries(
Vu));for(let[n,r]of Object.entries(e))y("securityHeaders",n,n,{accepts:()=>n.includes("-"),expected:"a header's name, such as x-frame-options"}),r===!1?t.delete(
n.toLowerCase()):(y("securityHeaders",n,r,{accepts:ee.accepts,expected:"a string or false"}),St(n,r),t.set(n.toLowerCase(),r));return{name:"securityHeaders",preHandle(n){
let{response:r}=C("securityHeaders",n);for(let[o,s]of t)r.setHeader(o,s);return!0}}}var On=e=>typeof e=="string"?e.split(",").map(t=>t.trim()):[e];function Wu(e){function t(n){return typeof n=="string"&&!(n in e)&&n.toLowerCase()in e&&(e[n]=e[n.
toLowerCase()]),e}return new Proxy(e,{get:(n,r)=>Reflect.get(t(r),r),has:(n,r)=>Reflect.has(t(r),r),getOwnPropertyDescriptor:(n,r)=>Reflect.getOwnPropertyDescriptor(
t(r),r)})}function qi(e,t){return ye({"~standard":{validate:r=>q(e,Wu(r))}},Object.assign(Object.create(null),t),On)}var Di=({request:e,params:t})=>t??e.pathParameters,_u=e=>typeof e=="object"&&e!==null&&(Object.getPrototypeOf(e)?.constructor.name??"Object")==="Object",$r=new WeakMap;
async function Gu(e,t){let n=await ye(e,t,On),r=$r.get(t);if(!n.issues||!r)return n;let s=n.issues.map(c=>`${wt(c)[0]}`).filter(c=>c in r&&typeof t[c]!="string");
if(s.length===0)return n;let i=Object.fromEntries(s.map(c=>[c,r[c]])),a=await ye(e,{...t,...i},On);return a.issues?n:a}var Ju={query:(e,{request:t})=>ye(e,pn(t.
query)),params:(e,t)=>Gu(e,Di(t)),headers:(e,{request:t})=>qi(e,t.headers)};function zu(e){k("validate",e,{query:Z,params:Z,headers:Z});let t=Object.entries(e).
filter(([,r])=>r);if(t.length===0)throw new TypeError("validate: give a schema for query, params or headers");return{name:"validate",openApi:{...e,responses:{...e.
query&&{400:"The query has a forbidden name"},422:"A parameter does not match its schema"}},async preHandle(r){let o=C("validate",r),s={},i=[];for(let[a,c]of t){
let d=await Ju[a](c,o);d.issues?i.push(...bt(d.issues).map(({path:p,message:l})=>({path:[a,...p],message:l}))):s[a]=d.value}if(Object.keys(s).length<t.length)throw cn(
i);if(_u(s.params)){let a=Di(o),c={...a,...s.params};$r.set(c,$r.get(a)??a),s.params=c}return r.provide(s)}}}var Yu={accepts:e=>typeof e=="string"&&e!==""||typeof e?.href=="string",expected:"a URL or a path"},Qu={accepts:e=>[300,301,302,303,307,308].includes(e),expected:"\
300, 301, 302, 303, 307 or 308"},Zu=/[^\w.~:/?#[\]@!$&'()*+,;=%-]+|%(?![\da-f]{2})/gi;function Xu(e,t=302){return y("redirect","location",e,Yu),y("redirect","st\
atus",t,Qu),{statusCode:t,headers:{location:String(e).replace(Zu,Q)},body:""}}var ep=Symbol.for("aws.lambda.runtime.handler.streaming");function Ui(e){let{awslambda:t}=globalThis;return t?.streamifyResponse?.(e)??Object.assign(e,{[ep]:"re\
sponse"})}var Fi="application/vnd.awslambda.http-integration-response";var Vi=16*1024;function np(e,t){let{statusCode:n,headers:r,cookies:o}=e,s=t?jr(e,t):{statusCode:n,headers:r,cookies:o},i=Buffer.concat([Buffer.from(JSON.stringify(
s)),Buffer.alloc(8)]);if(t?.source==="rest"&&i.length>Vi)throw new RangeError(`The headers take ${i.length} bytes, over the limit of ${Vi} for a REST API`);return i}
function Ki(e,t){let n=e.event===t?vt(e):Rt(t),r=Xe(e.response,{headers:{},cookies:[]}),o=n?kn(r,n.method):r,s=!bn(o,n?.method),i=n||V(e.response)?np(o,n):void 0;
return{response:o,prelude:i,hasBody:s}}async function rp(e,t,n){let{response:r,prelude:o,hasBody:s}=Ki(e,t),{body:i}=r,a=mn(e);O(i)&&a.check(),a.signal.addEventListener(
"abort",()=>n.stop(a.signal.reason)),n.setContentType(o?Fi:r.headers["content-type"]??"application/octet-stream"),o&&await n.write(o),s&&(O(i)?await ln(i,{...a,
signal:n.signal},c=>n.write(c)):await n.write(i)),await n.end()}var Wi=(e,t,n)=>({check(){n.signal.throwIfAborted(),Ki(e,t)},send:()=>rp(e,t,n)});var In=new Set;function _i(e){if(!In.has(e)&&process.listenerCount("unhandledRejection")===1)throw e}function Gi(e){In.size===0&&(process.on("unhandledRejection",
_i),setImmediate(()=>{In.clear(),process.off("unhandledRejection",_i)})),In.add(e)}var En=class{#e;#t=new AbortController;#n;#r=!1;#o;#s=[];constructor(t){this.#e=t;let n=r=>{if(!(this.#r||this.#o)){this.#o=Kt(r),this.stop(this.#o);for(let o of this.#s)
o(this.#o)}};t.on("error",r=>{Gi(r),n(r)}),t.on("close",()=>n()),t.on("drain",()=>this.#n?.()),t.on("finish",()=>{this.#r=!0,this.#n?.()})}get isClientGone(){return this.#o!==
void 0}onClientGone(t){this.#o?t(this.#o):this.#s.push(t)}get signal(){return this.#t.signal}stop(t){this.#t.abort(t),this.#n?.()}setContentType(t){this.#e.setContentType(
t)}async write(t){this.signal.throwIfAborted(),this.#e.write(t)||await this.#a()}async end(){for(this.signal.throwIfAborted(),this.#e.end();!this.#r;)await this.#a()}async#a(){
this.signal.aborted||await new Promise(t=>{this.#n=t}),this.signal.throwIfAborted()}};function Ji(e,t,n){let r=Ui(async(o,s,i)=>{if(typeof s?.write!="function")throw new TypeError(`${e}: got no response stream. \`serverless invoke local\` and serve\
rless-offline have none: run it with serve() or with the flag --request, or test it with invokeStreaming(). On Lambda, export the handler itself`);let a=new En(
s),c=t(o,i);c.host??=a,c.watcher=new Qe,c.output=Wi(c.invocation,o,a),await qe(c)});return ht(r,n)}function zi({table:e,routes:t,base:n},r){let o=!1,s=c=>({...r,handler(){throw c}});function i({segments:c}){let d=e.methodsAt(c);return d.length===0?new he(404,
"No route matches this path"):new he(405,"This path does not take this method",{headers:{allow:d}})}function a(c){try{let d=Rt(c);if(!d)throw new TypeError("rou\
ter: expected an HTTP request event");let p=nt(d,n),l=e.pick(p.method,p.segments);return l?(p.route=l.route.pattern.text,{plan:l.route.plan,request:d,target:p,params:l.
params,route:l.route.info}):{plan:s(i(p)),request:d,target:p}}catch(d){return{plan:s(d)}}}return(c,d,p)=>{o||Bi(t,n),o=!0;let{plan:l,request:f,target:u,params:h={},
route:g}=a(c),x=Jt(l,c,d,p),v=m(x.invocation);return v.request=f,v.target=u,x.invocation.provide(g?{params:h,route:g}:{params:h}),x}}var jn=class e{#e=new Map;#t=[];valuesAt({segments:t,rest:n}){let r=this;for(let{literal:o}of n?.position==="start"?[]:t){let s=r.#e.get(o)??new e;r.#e.set(o,s),
r=s}return r.#t}candidates(t,n=0,r=[]){for(let o of this.#t)r.push(o);return n<t.length&&(this.#e.get(t[n])?.candidates(t,n+1,r),this.#e.get(void 0)?.candidates(
t,n+1,r)),r}};function op({literal:e,takesAny:t,names:n}){return e!==void 0?0:t?n.length>0?2:3:1}function Yi({segments:e,rest:t}){let n=e.flatMap(o=>o.literal===void 0?o.pieces:
[]),r=n.reduce((o,s)=>o+("text"in s?s.text.length:0),0);return[t?1:0,-e.length,n.filter(o=>"wildcard"in o).length,n.filter(o=>"name"in o).length,-r,t?.position===
"start"?1:0,...e.map(op),t?.form==="{name+}"?0:1]}function Qi(e,t){let n=e.findIndex((r,o)=>r!==t[o]);return n<0?0:e[n]-t[n]}function Nr({method:e},t){return e===t?0:e==="GET"&&t==="HEAD"?1:e==="ANY"?2:void 0}function sp(e,t,n){let r=Qi(e.rank,t.rank)||Number(Nr(e.route,n))-Number(Nr(
t.route,n));return r===0?e.shape<t.shape:r<0}var Pn=class{#e=new jn;add(t){let{method:n,pattern:r}=t,o=Yi(r),s=`${o} ${r.segments.map(c=>c.shape)}`,i=this.#e.valuesAt(
r),a=i.find(c=>c.route.method===n&&c.shape===s)?.route;if(a)throw new TypeError(`router: ${n} ${r.text} is a duplicate of ${n} ${a.pattern.text}`);i.push({route:t,
rank:o,shape:s})}pick(t,n){let r;for(let o of this.#e.candidates(n)){let{route:s}=o;if(Nr(s,t)===void 0||r&&!sp(o,r.entry,t))continue;let i=tt(s.pattern,n);i&&(r=
{entry:o,route:s,params:i})}return r}methodsAt(t){let r=this.#e.candidates(t).filter(({route:o})=>tt(o.pattern,t)).flatMap(({route:{method:o}})=>o==="GET"?["GET",
"HEAD"]:o);return[...new Set(r)].sort()}},Zi=Symbol.for("lambda-interceptors.router");var ea=/^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|ANY) +(\/.*)$|^\$default$/is,ip=K(ea,'a method and a pattern, such as "GET /orders/{id}"');function ap(e="/"){let{
segments:t,rest:n}=et("router",e.replace(/^\/?/,"/")),r=t.flatMap(({literal:o})=>o??[]);if(n||r.length<t.length)throw new TypeError("router: basePath must be pl\
ain text, such as /shop");return r}function Xi(e,t){et("router",t);let n=e.replace(/\/$/,"");return n&&t==="/"?n:n+t}function cp(e,t={}){let n=He("router",()=>{},
e,t,{basePath:ee});if(!n.links.some(({interceptor:l})=>Ae(l)==="http"))throw new TypeError("router: list http() among its interceptors");let r=ap(t.basePath),o=new Pn,
s=[],i=zi({table:o,routes:s,base:r},n),a=()=>[n,...s.map(({plan:l})=>l)],c=zt(i,a),d=Ji("streamingHandler",i,a);function p(l,f,u){function h(v,j,H,ue,Dn){let Pe=et(
"router",l?Xi(l,j):j),Un=`router: ${v} ${Pe.text}`;y(Un,"handler",ue,b);let Fn=[...f,...Te(Un,H)],Vn={...n,handler:Dn,intercepted:ue,links:Fn},eo={method:v,pattern:Pe,
plan:Vn,info:$i(v,Pe.text,Fn)};o.add(eo);for(let Ja of u)Ja.push(eo);return x}let g=v=>(j,H,ue=[])=>h(v,j,ue,H,H),x={route(v,...j){y("router","a route's key",v,
ip);let[,H="ANY",ue="/**"]=ea.exec(v)??[],[Dn=[],Pe]=j.length>1?j:[[],...j];return h(H.toUpperCase(),ue,Dn,Pe,(Un,Fn,Vn)=>Pe(Vn))},group(v,j=[]){let H=Xi(l,v);return p(
H,[...f,...Te(`router: the group ${H}`,j)],[[],...u])},get:g("GET"),post:g("POST"),put:g("PUT"),patch:g("PATCH"),delete:g("DELETE"),any:g("ANY"),handler:c,streamingHandler:d,
[Zi]:{routes:u[0],table:o,base:r}};return x}return p("",n.links,[s])}var dp={accepts:e=>typeof e=="string"&&/^https?:\/\/[^/\\?#@]+\/?$/i.test(e)&&URL.canParse(e),expected:"an origin with no path, such as https://shop.example"},up=[
"content-encoding","content-length"];function pp(e){let t=e.header("x-forwarded-proto")==="http"?"http":"https",n=`${t}://${e.header("host")??""}`;return/^https?:\/\/[\w.:[\]-]+$/.
test(n)&&URL.canParse(n)?n:`${t}://localhost`}var fp=e=>e.replace(/[^\w.~!$&'()*+,;=:@-]+/g,Q);function mp(e,t,n){let r=n.length>0&&e.path.endsWith("/")?"/":"",
o=new URL(`${new URL(t).origin}/${n.map(fp).join("/")}${r}`),s=o.pathname.split("/").filter(Boolean).map(decodeURIComponent);if(n.some(a=>/(^|[/\\]|%2f|%5c)(\.|%2e){1,2}($|[/\\]|%2f|%5c)/i.
test(a))||s.length!==n.length||s.some((a,c)=>a!==n[c]))throw I(400,"The path would be read differently as a URL");return o.search=e.search,o}function lp(e){return e.
method==="GET"||e.method==="HEAD"?void 0:br(e.header("content-encoding")).length>0?ze(e).bytes():un(e)}function hp(e,t={}){k("webRequest",t,{origin:dp});let{request:n}=ge(
"webRequest",e),{method:r}=n;if(["CONNECT","TRACE","TRACK"].includes(r))throw I(405,"This method is not supported");let o=m(e),s=mp(n,t.origin??pp(n),(o.target??
nt(n)).segments),i=lp(n),a=new Headers;for(let[d,p=""]of Object.entries(n.headers))if(!(Cr.has(d)||up.includes(d)||d.startsWith(":")))try{a.set(d,gi(p))}catch{throw I(
400,"A header has a character that is not allowed")}i?.length&&a.set("content-length",`${i.length}`),t.origin&&a.set("host",s.host);let c=new Request(s,{method:r,
headers:a,body:i?.length?i:null,signal:e.signal});return o.webRequests=[...o.webRequests??[],c],c}var ta={"missing-key":[400,"An idempotency key is required"],"in-progress":[409,"A request with this idempotency key is still in progress"],"answer-not-kept":[409,
"A request with this idempotency key has been carried out, but its answer could not be kept"],mismatch:[422,"This idempotency key was first used for a different\
 request"]},ce=class extends Error{static"~class"="IdempotencyError";name="IdempotencyError";reason;statusCode;expose=!0;constructor(t){super(ta[t][1]),this.reason=
t,this.statusCode=ta[t][0]}};var de=({context:e})=>e?.lambdaContext??e??{},Ot=({context:e})=>e?.executionContext?.durableExecutionArn;function na(e){let t=de(e).getRemainingTimeInMillis?.();
return Number.isFinite(t)?t:void 0}var ra=e=>de(e).functionName??process.env.AWS_LAMBDA_FUNCTION_NAME??"";var oa=5e3;async function It(e,{ms:t=oa,signal:n}){let r=new AbortController,o=new Promise((a,c)=>{r.signal.addEventListener("abort",()=>c(r.signal.reason))});o.
catch(R),n?.throwIfAborted(),n?.addEventListener("abort",()=>r.abort(n.reason));let s=Promise.race([o,e(r.signal)]),i=Math.round(Math.max(Math.min(t,oa),0));return await $(
i,s)||r.abort(new Error(`The idempotency store did not answer within ${i} ms`)),s}function qr(e,t){let n=F(e);if(n){t.push(`bytes(${n.toString("base64")})`);return}let r=typeof e?.toJSON=="function"?e.toJSON():e;typeof r=="bigint"?t.push(`${r}`):
typeof r!="object"||r===null?t.push(JSON.stringify(r)??"null"):Array.isArray(r)?gp(r,t):Symbol.iterator in r?t.push(`unordered(${Array.from(r,sa).sort()})`):yp(
r,t)}function gp(e,t){t.push("[");for(let[n,r]of e.entries())n>0&&t.push(","),n in e&&qr(r,t);t.push("]")}function yp(e,t){let n=Object.entries(e).filter(([,o])=>o!==
void 0),r=new Map(n.map(([o,s])=>[JSON.stringify(o),s]));t.push("{");for(let[o,s]of[...r.keys()].sort().entries())t.push(o>0?`,${s}:`:`${s}:`),qr(r.get(s),t);t.
push("}")}function sa(e){let t=[];return qr(e,t),t.join("")}var Ie=e=>process.getBuiltinModule("node:crypto").createHash("sha256").update(sa(e)).digest("hex");var ia=38e4;function aa(e,t){return typeof e=="object"&&e!==null&&Object.keys(e).some(r=>r.startsWith("$"))?Object.fromEntries(Object.entries(e).map(([r,o])=>[r.
startsWith("$")?t(r):r,o])):e}function ca(e){let t=JSON.stringify({value:e},function(r,o){let s=this[r];if(O(s)||G(s))throw new TypeError("A stream cannot be st\
ored");let i=F(s);return i?{[Buffer.isBuffer(s)?"$buffer":"$bytes"]:i.toString("base64")}:aa(o,a=>`$${a}`)}),n=Buffer.byteLength(t);if(n>ia)throw new RangeError(
`The result takes ${n} bytes, over the limit of ${ia}`);return t}var da=e=>JSON.parse(e,(t,n)=>typeof n?.$buffer=="string"?Buffer.from(n.$buffer,"base64"):typeof n?.
$bytes=="string"?new Uint8Array(Buffer.from(n.$bytes,"base64")):aa(n,r=>r.slice(1))).value;function wp(e,{statusCode:t,headers:n,cookies:r,body:o}){return{statusCode:t,headers:Object.fromEntries(Object.entries(n).filter(([s,i])=>e.headers[s]!==i)),cookies:r.
filter(s=>!e.cookies.includes(s)),body:o}}var Cn=class{handled=!1;#e;key;#t;#n;#r;#o;#s=!1;#a;#i;constructor(t,n,r){this.#e=t,this.key=n,this.#t=r,this.#o=We(m(
t).outer).flatMap(o=>m(o).transactions??[]),m(t).isAnswerKept=!0,this.#n=m(t).exchange?.response,this.#r=this.#n?.render(void 0)}async capture(t){if(!this.handled||
this.#e.error)return;let n=await this.#n?.render(t),r=n&&this.#r?wp(this.#r,n):t;if(this.#e.error)return n;let o=Ve(this.#e,r);if(o&&(S(r)||(Oe(this.#e,r)??0)>=
500))return n;this.#s=o;try{this.#a={result:ca(r)}}catch(s){this.#a={},this.#i=s}return n}get awaitsOuterCommit(){return this.#c()&&!this.#s&&this.#o.some(Qt)}completed(t){
return{...this.#t,...this.#a,status:"completed",expiresAt:Date.now()+t}}async settle(t,n,r){let{clock:o,transactions:s=[]}=m(this.#e);if(s.some(Qt)||this.awaitsOuterCommit)
return;let i={ms:(m(r).clock?.msUntilGivingUp()??Number.POSITIVE_INFINITY)*.9};try{if(this.#c()){if(this.#i&&pt(r,"The answer cannot be kept, so repeats will be\
 refused:",this.#i),!await It(c=>t.complete(this.key,this.completed(n),c),i))throw new Error("The hold ended, and another call has taken the key")}else o?.error||
await It(a=>t.release(this.key,this.#t.owner,a),i)}catch(a){pt(r,"The idempotency record was not updated:",a)}}#c(){let{transactions:t=[],hasThrown:n}=m(this.#e),
r=[...this.#o,...t].map(({state:o})=>o);return r.includes("rolled back")?this.#s&&!n:r.includes("committed")&&this.#a||this.handled&&De(this.#e.error,me(this.#e))?
!0:this.#a!==void 0&&!n}};var ua=e=>Object.prototype.toString.call(e).slice(8,-1),An=e=>Array.isArray(e)||ua(e)==="Object"?Object.values(e):[e];function pa(e){let t=An(e);return t.length===
0||t.some(n=>n==null||n==="")}function bp(e){if(typeof e=="number")return Number.isFinite(e)?Number.isInteger(e)&&!Number.isSafeInteger(e)?"an integer past 2^53\
, which has been rounded: parse it with the option largeIntegers":void 0:`${e}: use the id as it was sent, without making a number of it`;if(typeof e=="function")
return"a function: call it";if(typeof e=="symbol")return"a symbol: use a string";if(E(e))return"a promise: await it";if(typeof e!="object"||e===null)return;if(e.
toJSON?.()===null)return"an invalid date: use the text that it was made from";let t="toJSON"in e||Symbol.iterator in e||F(e)||Object.keys(e).length>0,n=ua(e)===
"Object"&&(e.constructor?.name??"Object")==="Object";return S(e)||!(t||n)?"an object with no data to hash: use its id":void 0}function fa(e){for(let t of An(e)){
let n=bp(t);if(n)throw w("idempotent",`cannot tell calls apart by a key with ${n}`)}}var Dr="@tenant:",ma=(e="")=>e.split(Dr)[0];function la(e){let t=Ot(e),n=t?Ie(t):process.getBuiltinModule("node:crypto").randomUUID(),{tenantId:r}=de(e);return r?
n+Dr+Ie(r):n}var ha=(e,t)=>e.status==="in-progress"&&ma(e.owner)===ma(t.owner);function ga(e,t,n){let{tenantId:r}=de(n),o=e.owner?.split(Dr)[1];if(!(o===void 0?
!r||kp(t,r):!!r&&o===Ie(r)))throw w("idempotent","found a record that may be another tenant's: put context.tenantId in the key")}function kp(e,t){return An(e).some(
n=>typeof n=="string"&&(n===t||n.split(/[#:/|]/).includes(t)))}var Tn=class{#e=new Map;#t=new Map;#n;constructor(t,n,r){this.#n=r;let o=()=>Promise.all(Array.from(this.#t.values(),i=>i.settle(n,r,t))),s=m(t);s.innerCleanups=
[...s.innerCleanups??[],{name:"idempotent",interceptor:{afterCompletion:o}}]}earlierSuccess(t,n){let r=this.#e.get(t)??Promise.resolve(void 0),o=new Promise(s=>m(
n).clock?.onEnd(s));return this.#e.set(t,o.then(()=>this.#t.get(t)?.completed(this.#n))),r}add(t){this.#t.set(t.key,t)}};var Rp=ro(["claim","complete","release"],"an idempotency store, such as memoryStore()"),vp=9e5,ya=new WeakMap;function wa(e){if(!Ot(e))return;let t=de(e),n=ya.get(
t)??new Set;return ya.set(t,n),n}function ba(e,t,n){if(e.version!==1)throw w("idempotent",`found a record in format ${e.version}: upgrade the library`);if(e.fingerprint&&
t.fingerprint&&e.fingerprint!==t.fingerprint)throw new ce("mismatch");if(e.status!=="completed")throw new ce("in-progress");if(e.result!==void 0)return da(e.result);
if(!P(n.event))throw new ce("answer-not-kept")}function Sp(e){Ce("idempotent",e,{store:Rp,key:b},{fingerprint:b,ttlSeconds:{accepts:u=>Number.isFinite(u)&&u>0,expected:"\
a number above 0"},requireKey:L});let{store:n,key:r,fingerprint:o,ttlSeconds:s=3600,requireKey:i=!0}=e,a=Math.ceil(s*1e3),c=new N,d=new N;function p(u){let h=We(
m(u).outer).at(-1);if(h)return d.get(h)||d.set(h,new Tn(h,n,a)),d.get(h)}async function l(u){let h=o&&{fingerprint:Ie(await o(u))},g=Ot(u)?a:na(u)??vp,x=la(u);return{
version:1,status:"in-progress",owner:x,expiresAt:Date.now()+Math.ceil(g),...h}}return{name:"idempotent",openApi:{responses:{...i&&{400:"The idempotency key is m\
issing"},409:"A request with this idempotency key is in progress, or its answer was not kept",...o&&{422:"The idempotency key was first used for a different req\
uest"}}},async preHandle(u){if(u.event?.CheckpointToken)throw w("idempotent","would store a suspension as the answer: use it inside withDurableExecution()");let h=await r(
u);if(pa(h)){if(i)throw new ce("missing-key");return!0}fa(h);let g=`${ra(u)}#${Ie(h)}`,x=await l(u),v=await p(u)?.earlierSuccess(g,u);if(v)return u.respond(ba(v,
x,u));let j=wa(u);if(j?.has(g))throw new ce("in-progress");j?.add(g);try{let H=await It(ue=>n.claim(g,x,Date.now(),ue),{signal:m(u).clock?.signal});return H&&!ha(
H,x)?(ga(H,h,u),u.respond(ba(H,x,u))):(c.set(u,new Cn(u,g,{...x,owner:H?.owner??x.owner})),!0)}finally{c.get(u)||j?.delete(g)}},postHandle(u){let h=c.get(u);h&&
(h.handled=!0)},beforeSend:(u,h)=>c.get(u)?.capture(h),async afterCompletion(u){let h=c.get(u);h&&(h.awaitsOuterCommit?p(u)?.add(h):await h.settle(n,a,u),wa(u)?.
delete(h.key))}}}var Ur=e=>512+2*(e.result?.length??0);function Op(e={}){k("memoryStore",e,{maxBytes:z});let{maxBytes:t=32*1024*1024}=e,n=new Map,r=new Map,o=r.keys(),s=Number.POSITIVE_INFINITY,
i=0,a=f=>n.get(f)??r.get(f),c=f=>i+Ur(f)<=t;function d(f){let u=a(f);u&&(i-=Ur(u)),n.delete(f),r.delete(f)}function p(f){s=Number.POSITIVE_INFINITY;for(let[u,{expiresAt:h}]of n)
h<=f?d(u):s=Math.min(s,h)}function l(f,u,h){for(d(f),!c(u)&&s<=h&&p(h);!c(u)&&r.size>0;)d(o.next().value);let{result:g,...x}=u,v=c(u)?{...u}:x;if(u.status==="in\
-progress"){if(!c(u))throw new RangeError("memoryStore is full of calls in progress");n.set(f,v),s=Math.min(s,u.expiresAt)}else r.set(f,v);i+=Ur(v)}return{async claim(f,u,h){
let g=a(f);if(g&&g.expiresAt>h)return{...g};l(f,u,h)},async complete(f,u){let h=(a(f)??u).owner===u.owner;return h&&l(f,u,Date.now()),h},async release(f,u){a(f)?.
owner===u&&d(f)}}}function ka(e=""){let[,t,n,r,o="",s]=/^(?!ff)([\da-f]{2})-(?!0{32})([\da-f]{32})-(?!0{16})([\da-f]{16})-([\da-f]{2})(-|$)/.exec(e.trim())??[];if(!(!n||t==="00"&&
s))return{traceId:n,spanId:r,sampled:(Number.parseInt(o,16)&1)===1}}function Fr(e=""){let[,t]=/(?:^|;) ?Root=(1-[\da-f]{8}-[\da-f]{24})(?:;|$)/.exec(e)??[];if(!t)
return;let n=/(?:^|;) ?Parent=([\da-f]{16})(?:;|$)/.exec(e)?.[1];return{root:t,traceId:t.slice(2).replace("-",""),spanId:n,sampled:/(^|;) ?Sampled=1(;|$)/.test(
e)}}var Hn="x-correlation-id",Ip=/^[\w.:=+/@-]{1,128}$/;function Vr(e){if(!e)return;let{traceId:t,outer:n}=m(e);return t??Vr(n)}function Ln(e,{attribute:t,record:n,
eventId:r},o){let{awsRequestId:s,xRayTraceId:i=process.env._X_AMZN_TRACE_ID,tenantId:a}=de(e),c=Fr(t("x-amzn-trace-id"))??Fr(i),d=m(e).traceId??(ka(t("tracepare\
nt"))??c)?.traceId,l=[t(o),t("correlationid")].find(f=>f&&Ip.test(f))??d??s??process.getBuiltinModule("node:crypto").randomUUID();return{requestId:s,correlationId:l,
traceId:d,xRayTraceId:c?.root,recordId:n?.id??r,tenantId:a}}var Ep=16,jp=1e4,xa=256;function Pp(e){return S(e)?Be(e):ArrayBuffer.isView(e)?`[${e.byteLength} bytes]`:typeof e.toJSON=="function"?e.toJSON():O(e)?"[Stream]":
Array.isArray(e)||!(Symbol.iterator in e)||"next"in e?e:"get"in e?Object.fromEntries(e):Array.from(e)}function rt(e,{isSecret:t,maxTextLength:n,maxLength:r,openText:o}){
let s=[],i=jp,a=r;function c(f,u){let h=le(f,Math.min(u,Math.max(a,xa)));return a-=h.length,h}function d(f,u,h){try{let g=f[u];if(g!==void 0&&t(u,g,f,h))return"\
[Redacted]";if(typeof g!="string"||!o)return l(g,Array.isArray(f)?h:u);let x=o(g,u,f);return typeof x=="string"?c(x,n):(a-=JSON.stringify(x).length,x)}catch{return"\
[Unreadable]"}}function p(f,u){let h=[];for(let g of Array.isArray(f)?f.keys():Object.keys(f)){if(i--<=0||a<=0){h.push(["\u2026","[Truncated]"]);break}h.push([c(
`${g}`,xa),d(f,`${g}`,u)])}return Array.isArray(f)?h.map(([,g])=>g):Object.fromEntries(h.filter(([,g])=>g!==void 0))}function l(f,u){let h=s.length;try{if(typeof f==
"function")return;if(["string","bigint","symbol"].includes(typeof f))return c(String(f),n);if(typeof f!="object"||f===null)return f;if(s.includes(f))return"[Cir\
cular]";if(h>=Ep)return"[Truncated]";s.push(f);let g=Pp(f);return typeof g=="object"&&g!==null?p(g,u):l(g,u)}catch{return"[Unreadable]"}finally{s.length=h}}return l(
e,"")}var Ee=(e,t=2)=>`${e}`.padStart(t,"0");function Ra(e){let t=new Date(e),n=`${Ee(t.getUTCFullYear(),4)}-${Ee(t.getUTCMonth()+1)}-${Ee(t.getUTCDate())}`,r=`${Ee(t.
getUTCHours())}:${Ee(t.getUTCMinutes())}:${Ee(t.getUTCSeconds())}`;return`${n}T${r}.${Ee(t.getUTCMilliseconds(),3)}Z`}var va=["trace","debug","info","warn","error","fatal"],Sa=8192,Cp=65536,Ap=1e3;function Kr(e){process.stdout.write(`${JSON.stringify(e)}
`)}var Oa=e=>va.indexOf(e)<va.indexOf(process.env.AWS_LAMBDA_LOG_LEVEL?.toLowerCase()??"");function Tp(e){let t=["debug","info","warn"].find(r=>!Oa(r))??"error";
return t!=="debug"&&process.env.AWS_LAMBDA_LOG_FORMAT==="JSON"?{...e,level:t,own:{originalLevel:"DEBUG"}}:e}var je=class e{#e;#t;#n=!1;#r=!1;#o;methods={debug:(t,n)=>this.#s(
"debug",t,n),info:(t,n)=>this.#s("info",t,n),warn:(t,n)=>this.#s("warn",t,n),error:(t,n)=>this.#s("error",t,n),set:t=>this.#a(t)};constructor(t,n){this.#o=n?.lastingFields??
{},this.#e=t,this.#t=t.holdsDebug?[]:void 0}get settings(){return this.#e}get lastingFields(){return this.#o}afterEnd(){let t=()=>({...this.#e.ids(),afterEnd:!0}),
n=new e({...this.#e,ids:t,holdsDebug:!1});return n.#n=this.#n,n}add(t,n,r,o={}){let s=t==="debug"?this.#t:void 0;if(t==="debug"&&this.#n||!s&&!this.#e.write&&Oa(
t))return;let i={time:Date.now(),level:t,message:Mp(n),fields:{...this.#o,...this.safeCopy(r)},own:o};s?s.push(i)>Ap&&s.shift():this.#i(i)}settleDebugLines(t){let n=this.#t;
if(n&&(this.#t=void 0,this.#n=!t,t))for(let r of n)this.#i(this.#e.write?r:Tp(r))}#s(t,n,r){if(typeof n!="object"||n===null)this.add(t,n,r);else if(typeof r=="s\
tring")this.add(t,r,n);else{let o={...this.safeCopy(n),...this.safeCopy(r)},{message:s=""}=Object(o.error??o.err);this.add(t,s,o)}}#a(t){let n={...this.#o,...this.
safeCopy(t)};for(let r of Object.keys(n))Bp(t,r)&&delete n[r];this.#o=this.safeCopy(n)}safeCopy(t){if(t===void 0)return{};let{isSecret:n}=this.#e,r=rt(S(t)?{error:t}:
t,{isSecret:n,maxTextLength:Sa,maxLength:Cp});return typeof r=="object"&&!Array.isArray(r)?{...r}:{value:r}}#i({time:t,level:n,message:r,fields:o,own:s}){let{write:i,
writes:a,ids:c}=this.#e,d=$p({...s,...c()}),p={...Lp(o,d),...d},l=()=>({timestamp:Ra(t),level:n.toUpperCase(),message:r,...p}),f=te(()=>i?i(n,r,p):Kr(l()),u=>{this.#r||
console.error("The log's writer failed:",ke(u)),this.#r=!0,(n==="error"||n==="warn")&&console.error(JSON.stringify(l()))});E(f)&&a.push(f)}},Hp=["_aws","timesta\
mp","level","message","requestId","traceId","xRayTraceId","recordId"];function Lp(e,t){function n(r){if(!Hp.includes(r)&&!Object.hasOwn(t,r))return r;let o=`_${r}`;
for(;Object.hasOwn(e,o);)o=`_${o}`;return o}return Object.fromEntries(Object.entries(e).map(([r,o])=>[n(r),o]))}function Bp(e,t){try{let n=Object.getOwnPropertyDescriptor(
Object(e),t);return n!==void 0&&"value"in n&&n.value===void 0}catch{return!1}}function Mp(e){try{return le(String(e),Sa)}catch{return"[Unreadable]"}}var $p=e=>Object.
fromEntries(Object.entries(e).filter(([,t])=>t!==void 0));var Wr=e=>Object.entries(e?.MessageAttributes??{}).map(([t,n])=>[t,n?.Value]);function Np(e){try{let t=typeof e=="string"&&e.includes('"MessageAttributes"')&&JSON.
parse(e);return Zt(t)?t:void 0}catch{return}}function qp({source:e,record:t}){return e==="kafka"?(t.headers??[]).flatMap(r=>Object.entries(r)).map(([r,o])=>[r,Buffer.
from(o??[]).toString()]):e==="sns"?Wr(t.Sns):e!=="sqs"?[]:[["x-amzn-trace-id",t.attributes?.AWSTraceHeader],...Wr(Np(t.body)),...Object.entries(t.messageAttributes??
{}).map(([n,r])=>[n,r.stringValue])]}function Bn(e){let t=new Map;for(let[n,r]of e)typeof r=="string"&&t.set(n.toLowerCase(),r);return{attribute:n=>t.get(n),attributeNames:()=>[
...t.keys()]}}function Dp(e){let{event:t}=e,n=vt(e);if(n)return{request:n,attribute:o=>n.header(o),attributeNames:()=>Object.keys(n.headers)};let r=P(t);return r?
{record:r,...Bn(qp(r))}:es(t)?{...Bn([]),eventId:t.id}:Bn(Wr(t?.Records?.[0]?.Sns))}function Mn(e){try{return Dp(e)}catch{return Bn([])}}function Ia(e){try{return e?.
path}catch{return}}var Et=e=>e.toLowerCase().replace(/[^a-z\d]/g,""),Ea=/passw(or)?d|passphrase|passcode|secret(?!ar(y|ies|ia[lt]|ns?$))|token|jwt|authorization|cookie|(api|access|private|signing|encryption)key|credential|(card|cc)(number|num$|no$)|(recovery|backup|twofactor|2fa)code|cvv|cvc|identitysource|challengeanswer|privatechallenge/,
Up=/^(pwd|pw|pass|[th]?otp|pin|psk|dbpass|userpass)$/i,Fp=e=>/([A-Z]?[a-z]+|[A-Z]+)[^a-zA-Z]*$/.exec(e.slice(-32))?.[1]??"",Vp=(e,t)=>/^(number|num|no|pan)$/.test(
e)&&/card(s|details|info|data)?$/.test(Et(t));function Kp(e,t){return Ea.test(e.replaceAll("token","."))?!1:typeof t=="number"?/tokens|count|limit|usage|total|max/.
test(e):typeof t=="object"?/tokens?(details|usage)$/.test(e):/^token(type|use)$/.test(e)}function ot(e=[]){let t=new Set(e.map(Et));return(n,r,o,s="")=>{let i=Et(
n);return t.has(i)||[i,Fp(n)].some(a=>Up.test(a))?!0:Vp(i,s)||Ea.test(i)&&!Kp(i,r)}}var ja=()=>({ids:()=>({}),write:void 0,isSecret:ot(),writes:[],holdsDebug:!1});function Gr(e){let{log:t,caller:n}=m(e);return t||!n||P(e.event)&&e.event!==n.event?
e:Gr(n)}function _r(e){let t=m(e);if(t.log)return t.log;let n=t.caller&&_r(Gr(t.caller)),r=Ln(e,Mn(e),Hn),o=n?.settings??ja(),s=o.holdsDebug?o.writes:ne(e),i=new je(
{...o,ids:()=>r,writes:s},n);return o.holdsDebug&&t.clock?.onEnd(()=>i.settleDebugLines(Ke(e).isOurFault)),t.log=i,i}function jt(){let e=Jn();if(!e)return new je(
ja()).methods;let t=Gr(e);return(Ne(t)?_r(t):_r(t).afterEnd()).methods}var Wp={debug:(e,t)=>jt().debug(e,t),info:(e,t)=>jt().info(e,t),warn:(e,t)=>jt().warn(e,t),
error:(e,t)=>jt().error(e,t),set:e=>jt().set(e)};var Pa=K(/^(((Kilo|Mega|Giga|Tera)b(yte|it)s|Bytes|Bits|Count)(\/Second)?|(S|Millis|Micros)econds|Percent|None)$/,"a CloudWatch unit, such as Count or Milliseco\
nds"),Ca=K(/^(?!AWS\/| *$)[ -~]{1,255}$/,"1 to 255 ASCII characters, not starting with AWS/"),Aa=K(/^(?!_aws$| *$)[ -~]{1,250}$/,"1 to 250 ASCII characters, oth\
er than _aws"),Ta=K(/^.{0,1024}$/s,"a string of at most 1,024 characters"),Ha={accepts:e=>typeof e=="number"&&Math.abs(e)<=2**360,expected:"a finite number"};function La(e){
return e.normalize("NFD").replace(/(?<=[a-z])[\u0300-\u036f]+/gi,"").normalize("NFC").replace(/[^ -~]+/g,Q).slice(0,1024)}var Ba=30,_p=100,Gp=100,$n=256*1024,Ma=ot();function $a(e,t){return Array.from({length:Math.ceil(e.length/t)},(n,r)=>e.slice(r*t,(r+1)*t))}var Nn=class{#e;#t=new Map;#n=new Map;#r=new Set;#o=new Map;#s=new Map;#a=0;#i=!1;constructor(t,n){
this.#e=t;for(let[r,o]of Object.entries(n))this.setDimension(r,o)}add(t,n=1,r=this.#t.get(t)??"Count",o={}){this.#u(t,"metric"),y("metrics",`the value of ${t}`,
n,Ha),y("metrics",`the unit of ${t}`,r,Pa),y("metrics",`the dimensions of ${t}`,o,D);let s=this.#t.get(t)??r;if(s!==r)throw new TypeError(`metrics: ${t} is in ${s}\
, so it cannot take ${r}`);if(Object.hasOwn(o,t))throw new TypeError(`metrics: ${t} is already a metric, so it cannot be a dimension`);let{series:i}=this.#d(o);
this.#t.set(t,r),i.has(t)||i.set(t,[]),i.get(t)?.push(n),this.#i&&this.flush()}setDimension(t,n){let r=this.#c(t,n);r&&this.#o.set(t,r)}#c(t,n=""){if(this.#u(t,
"dimension"),y("metrics",`the dimension ${t}`,n,Ta),n.trim()!==""){if(!this.#r.has(t)&&this.#r.size===Ba)throw new RangeError(`metrics: ${t} is one dimension mo\
re than the limit of ${Ba}`);return this.#r.add(t),La(n)}}#d(t){let n=[];for(let s of Object.keys(t).sort()){let i=this.#c(s,t[s]);i&&n.push([s,i])}let r=JSON.stringify(
n),o=this.#n.get(r)??{dimensions:n,series:new Map};return this.#n.set(r,o),o}setProperty(t,n){this.#u(t,"property");let r=Ma(t,n)?"[Redacted]":rt(n,{isSecret:Ma,
maxTextLength:$n,maxLength:2*$n}),o=Buffer.byteLength(JSON.stringify([t,r])),s=this.#a+o-(this.#s.get(t)?.bytes??0);if(s>$n)throw new RangeError(`metrics: ${t} \
takes the properties past ${$n} bytes`);this.#s.set(t,{value:r,bytes:o}),this.#a=s}flush(){this.#i=!0;for(let{dimensions:t,series:n}of this.#n.values())this.#f(
new Map([...this.#o,...t]),n);this.#n.clear()}#f(t,n){let r=[];for(let[o,s]of n){let i=this.#t.get(o);for(let[a,c]of $a(s,Gp).entries())r[a]??=[],r[a].push({Name:o,
Unit:i,values:c})}for(let o of r.flatMap(s=>$a(s,_p))){let s={Namespace:this.#e,Dimensions:[[...t.keys()]],Metrics:o.map(({Name:i,Unit:a})=>({Name:i,Unit:a}))};
Kr({_aws:{Timestamp:Date.now(),CloudWatchMetrics:[s]},...Object.fromEntries([...t,...Array.from(this.#s,([i,{value:a}])=>[i,a]),...o.map(({Name:i,values:a})=>[i,
a.length===1?a[0]:a])])})}}#u(t,n){y("metrics",`a ${n}'s name`,t,Aa);let r=this.#t.has(t)&&"metric"||this.#r.has(t)&&"dimension"||this.#s.has(t)&&"property";if(r&&
r!==n)throw new TypeError(`metrics: ${t} is already a ${r}, so it cannot be a ${n}`)}};function Jp(e){Ce("metrics",e,{namespace:Ca},{dimensions:D});let{namespace:t,dimensions:n={}}=e,r=()=>new Nn(t,n);r();let o=new N;return{name:"metrics",preHandle(s){
let i=r();return o.set(s,i),ne(s),s.provide({metrics:i})},afterCompletion:s=>o.get(s)?.flush()}}function Na(e,t,n,r){let{headers:o,multiValueHeaders:s}=e;return Object.keys({...o,...s}).some(i=>i.toLowerCase()===n)?e:t==="alb-multi"?{...e,multiValueHeaders:{
...s,[n]:[r]}}:{...e,headers:{...o,[n]:r}}}var zp=1048576;function qa(e){try{let n=((Fe(e)?process.getBuiltinModule("node:zlib"):void 0)?.gunzipSync(e,{maxOutputLength:zp})??e).toString();return/[\0-\x08\x0e-\x1f\ufffd]/.
test(n)?void 0:n}catch{return}}var Da=e=>e.length>=12&&!/^[\d+-]{1,32}$/.test(e)&&!/[^\w+/=-]|=[^=]/.test(e),Ua=e=>e.startsWith("H4sI");function Jr(e){return(/[^\da-f]/i.
test(e)?void 0:qa(Buffer.from(e,"hex")))??qa(Buffer.from(e,"base64"))}var Yp=/(signature(256)?|hmacsha256|session(id)?|auth|oidcdata|assertion|samlresponse|codeverifier|(auth|verification|confirmation|reset|recovery|access|device|security|otp|mfa|sms)code)$|^sig$/,
Qp=/^(key|ticket|code)$/,qn="query",Zp=(e,t)=>/err|fail|exception|cause|issue/i.test(t)||["message","Message","title"].some(n=>n in e);function Xp(e,t){if(Array.
isArray(t))return e==="1"&&t.length===2?t[0]:void 0;let{name:n,Name:r,key:o,Key:s}=t;return e==="value"?n??r??o??s:void 0}function Fa(e){return(t,n,r={},o="")=>{
let s=_e(t),i=Et(s);if(e(s,n,r,o)||Yp.test(i.slice(-32)))return!0;if(/query/i.test(o))return Qp.test(i);if(i==="code")return!Zp(r,o);let a=Xp(i,r);return typeof a==
"string"&&e(a,n)}}var zr=4096,ef=16384,Yr=8,tf=32e6,nf=512,rf=128,Va=1e3,Ka={body:["isBase64Encoded","is_base64_encoded"],data:["sequenceNumber","recordId"],value:["topic"]},of=[
"body","Message","wholePayload"],sf=(e,t)=>Object.hasOwn(Ka,e)&&!!Ka[e]?.some(n=>t[n]),X=e=>`[${e.length} characters]`,Qr=e=>new URLSearchParams(`_=${e.replaceAll(
"&","%26")}`).get("_")??"";function Wa(e){let t=e.split("&",Va+1),n=r=>/^[\w.%+*$@:~[\]-]{1,200}=|^[\w.-]{0,30}$/.test(r);return t.length<=Va&&e.includes("=")&&
!/[\s;]/.test(e)&&t.every(n)}var Zr=class{#e;#t=tf;constructor(t){this.#e=t}data(t,n){let r=(s,i,a)=>sf(i,a)?this.#o(s,n):this.#n(s,n,of.includes(i));return rt(
{wholePayload:t},{isSecret:this.#e,maxTextLength:zr,maxLength:ef,openText:r}).wholePayload}#n(t,n,r){if(t==="")return t;if(this.#t-=t.length,this.#t<0)return X(
t);let o=t.trim();if(/^(["{]|\[\s*[[{"\d\]])/.test(o))return this.#s(o,n);if(Da(o)){let s=Jr(o);return s!==void 0?this.#r(s,n,!0):r||Ua(o)||o.length>rf?X(t):t}return/^([a-z][a-z\d+.-]{0,20}:\/\/|[/?])/i.
test(o)&&!/\s/.test(o)?this.#a(o,n):Wa(o)?this.#i(o,n):/%[\da-f]{2}/i.test(o)?this.#r(Qr(o),n,r):r?X(t):this.#d(t)}#r(t,n,r){return n<Yr?this.#n(t,n+1,r):X(t)}#o(t,n){
let r=Jr(t);return r===void 0?X(t):this.#r(r,n,!0)}#s(t,n){try{if(n>=Yr)return X(t);let r=Ge(t,()=>new SyntaxError);return typeof r=="string"?this.#r(r,n,!1):this.
data(r,n+1)}catch{return X(t)}}#a(t,n){let[r="",...o]=t.split(/([?#])/,2*Yr),s=r.slice(0,zr).replace(/^([^/]*\/\/(?:[^/:@]*:(?!@|x-oauth-basic@))?)[^/]*@/,"$1[R\
edacted]@").replace(/;([^;=]*)=(\{[^}]*\}|[^;]*)/g,(a,c,d)=>this.#e(c,d,{},qn)?`;${c}=[Redacted]`:a),i=o.map((a,c)=>c%2===0||a===""?a:Wa(a)?this.#i(a,n):X(a));return _a(
s)+i.join("")}#i(t,n){let r="";for(let o of t.split("&")){if(r.length>zr)break;let[s=""]=o.split("=",1);r+=`&${o===s?s:`${s}=${this.#c(s,o.slice(s.length+1),n)}`}`}
return r.slice(1)}#c(t,n,r){let o=Qr(n);if(this.#e(Qr(t),o,{},qn))return"[Redacted]";let s=this.#r(o,r,!1);return s===o?n:typeof s=="string"?s:JSON.stringify(s)}#d(t){
return t.length>nf||/[\n\r\0\ufffd]|\{\s*\\*["']|<[\w?/!]|^--/.test(t)||/\b(bearer|basic) \S{8}|:\/\/[^\s/]*@/i.test(t)||Array.from(t.matchAll(/([\w-]+)["']?\s*(=|:\s|:["'])/g),
([,o=""])=>o).some(o=>this.#e(o,"",{},qn))?X(t):_a(t)}},_a=e=>e.replace(/\beyJ[\w-]{8,}[\w.-]*/g,t=>t.includes(".")?"[Redacted]":t);function Xr(e,t){let n=G(e)?
{status:e.status,headers:e.headers}:e;return new Zr(Fa(t)).data(n,0)}function Ga(e,t=[]){if(t.length===0)return e;let n=t.flatMap(o=>[o,af(o)]),r=o=>n.reduce((s,i)=>s.
replaceAll(i,"[Redacted]"),o);return JSON.parse(JSON.stringify(e,(o,s)=>typeof s=="string"?r(s):s))}var af=e=>new URLSearchParams({_:e}).toString().slice(2);function cf({outcome:e,isOurFault:t}){return t?"error":e==="resolved"?"warn":"info"}function df(e={}){k("requestLog",e,{write:b,redact:U,correlationHeader:K(/^[\w.-]+$/,
"a header's name"),payloads:L,debugOnError:L});let{write:t,payloads:n,debugOnError:r=!1}=e,o=e.correlationHeader?.toLowerCase()??Hn,s=ot(e.redact),i=new N;return{
name:"requestLog",preHandle(a){let c=process.hrtime.bigint(),d=Mn(a),p=Ln(a,d,o),{correlationId:l}=p,f=m(a),u=new je({ids:()=>({...p,traceId:Vr(a)??p.traceId}),
write:t,isSecret:s,writes:ne(a),holdsDebug:r},f.log);f.log=u;let h=(v,j)=>u.add("error",v,{error:j});f.logError=h;let g=f.exchange?.response;g?.setHeader(o,l);let x=n?
Xr(a.event,s):void 0;return i.set(a,{log:u,request:d.request,correlationId:l,startedAt:c,isEchoed:!!g,event:x}),a.provide({log:u.methods,correlationId:l})},beforeSend(a,c){
let d=i.get(a);if(!(!d?.request||d.isEchoed||!Y(c)))return Na(c,d.request.source,o,d.correlationId)},afterCompletion(a,c){let d=i.get(a);if(!d)return;let{log:p,
request:l,event:f}=d,u=Ke(a,c),{outcome:h,status:g}=u,x={outcome:h,stoppedBy:a.stoppedBy,method:l?.method,path:Ia(l),status:g,durationMs:Number((process.hrtime.
bigint()-d.startedAt)/1000n)/1e3,coldStart:a.coldStart,error:a.error};p.settleDebugLines(u.isOurFault);let v=n?Ga({event:f,response:Xr(Se(a),s)},m(a).tokens):void 0;
p.add(cf(u),`Invocation ${h}`,void 0,{...p.safeCopy(x),...v})}}}export{M as DeadlineError,he as HttpError,ce as IdempotencyError,J as PayloadError,dd as authorize,pd as bearerAuth,wd as conditional,Od as cors,Pd as csrf,Xa as defineInterceptor,
Jc as eachRecord,rc as exceptionHandler,Ld as formBody,oc as fromCallback,Vd as gatewayAuth,yu as http,Sp as idempotent,ec as interceptorList,V as isResponse,Ze as json,
bu as jsonBody,Wp as log,Bu as mapped,Op as memoryStore,Jp as metrics,$u as operation,Hc as preload,id as recordJson,Xu as redirect,df as requestLog,Fu as returns,
cp as router,Ku as securityHeaders,Lc as timeout,$c as transaction,zu as validate,hp as webRequest,or as when,Nc as withInterceptors};
