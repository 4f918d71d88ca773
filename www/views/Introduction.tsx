/** The problem in a sentence. It stands in the Plan panel, and over the map where that is out of sight. */
export function Introduction() {
  return (
    <div class="introduction">
      <svg viewBox="0 0 104 64" aria-hidden="true">
        <path class="ground" d="M0 64v-6h72V22h32v42z" />
        <path class="block" d="M54 58V40h18v18z" />
        <path class="wedge" d="M36 58l18-18v18zM54 40l18-18v18z" />
        <rect class="robot" x="11" y="44" width="16" height="12" rx="3" />
        <path class="eyes" d="M19 49v2M23 49v2" />
        <path class="wheels" d="M15 56h0M23 56h0" />
      </svg>
      <p>
        A small robot cannot climb a step, but it can build ramps and bridges from blocks and
        wedges.
      </p>
    </div>
  );
}
