// The C face of a Verilated design. The build compiles it in one unit with the design, and lists
// the design's ports in ports.inc.
#include "harness/cosim/shim.h"
#include "Vdut.h"
#include "Vdut___024root.h"

#if VM_TRACE
#include <verilated_fst_c.h>
#endif
#if VM_COVERAGE
#include <verilated_cov.h>
#endif

#include <cstring>
#include <stdexcept>

void Vdut___024root___eval(Vdut___024root *root);

// Verilator's own handlers would end the process.
void vl_fatal(const char *file, int line, const char *, const char *message) {
    throw std::runtime_error(std::string(message) + " at " + (file ? file : "?") + ":" +
                             std::to_string(line));
}

void vl_stop(const char *file, int line, const char *scope) {
    vl_fatal(file, line, scope, "a failed assertion or $stop");
}

void vl_finish(const char *file, int line, const char *scope) {
    vl_fatal(file, line, scope, "$finish");
}

static VerilatedContext *prepared(VerilatedContext *context, uint32_t seed) {
    context->threads(1);
    context->randReset(2);
    context->randSeed(static_cast<int>(seed % 0x7fffffff) + 1);
    context->traceEverOn(VM_TRACE);
    return context;
}

struct nb_instance {
    VerilatedContext context;
    Vdut top;
    bool started = false;
    std::string reason;
#if VM_TRACE
    VerilatedFstC wave;
#endif

    explicit nb_instance(uint32_t seed) : top(prepared(&context, seed)) {
    }
#define NB_PORT(name, bits, input) {#name, &top.name, bits, sizeof top.name, input},
    const nb_port ports[NB_PORT_COUNT + 1] = {
#include "ports.inc"
    };
};

static nb_instance *create(uint32_t seed, [[maybe_unused]] const char *wave) try {
    auto instance = std::make_unique<nb_instance>(seed);
    for (const nb_port *port = instance->ports; port->name; port++)
        if (port->input)
            std::memset(port->value, 0, port->size);
#if VM_TRACE
    instance->top.trace(&instance->wave, 99);
    instance->wave.open(wave);
#endif
    return instance.release();
} catch (const std::exception &) {
    return nullptr;
}

static void destroy(nb_instance *instance, [[maybe_unused]] const char *coverage) {
    Verilated::threadContextp(&instance->context);
    try {
        instance->top.final();
#if VM_COVERAGE
        if (coverage)
            instance->context.coveragep()->write(coverage);
#endif
    } catch (const std::exception &) {
        // The run's result is already settled.
    }
    delete instance;
}

static const nb_port *ports(nb_instance *instance) {
    return instance->ports;
}

template <typename Step> static const char *guarded(nb_instance *instance, Step step) try {
    step(instance->top.rootp);
    return nullptr;
} catch (const std::exception &failure) {
    instance->reason = failure.what();
    return instance->reason.c_str();
}

static const char *set_clock(nb_instance *instance, bool level) {
    return guarded(instance, [=](Vdut___024root *root) {
        root->clk = level;
        // After its first call, eval() adds only bookkeeping for threads and waves.
        if (instance->started && !VM_TRACE)
            Vdut___024root___eval(root);
        else
            instance->top.eval();
        instance->started = true;
    });
}

// Our own RTL has one clock edge and no loop, so Verilator's scheduler, a tenth of a cycle's cost,
// would only ever run one region in each half. The regions' names are those of one version.
#if NB_OWN_RTL && VERILATOR_VERSION_INTEGER == 5006000
static_assert(std::is_same_v<decltype(Vdut___024root::__VicoTriggered), VlTriggerVec<1>> &&
              std::is_same_v<decltype(Vdut___024root::__VnbaTriggered), VlTriggerVec<1>>);

static const char *fall(nb_instance *instance) {
    return guarded(instance, [](Vdut___024root *root) {
        root->clk = root->__Vtrigrprev__TOP__clk = 0;
        root->__VicoTriggered.at(0) = true;
        Vdut___024root___eval_ico(root);
    });
}

static const char *rise(nb_instance *instance) {
    return guarded(instance, [](Vdut___024root *root) {
        root->clk = root->__Vtrigrprev__TOP__clk = 1;
        root->__VnbaTriggered.at(0) = true;
        Vdut___024root___eval_nba(root);
    });
}
#else
static const char *fall(nb_instance *instance) {
    return set_clock(instance, false);
}

static const char *rise(nb_instance *instance) {
    return set_clock(instance, true);
}
#endif

static void dump([[maybe_unused]] nb_instance *instance, [[maybe_unused]] uint64_t ns) {
#if VM_TRACE
    instance->wave.dump(ns);
#endif
}

extern "C" __attribute__((visibility("default")))
const nb_shim nb_verilated_shim_2 = {create, destroy, ports, set_clock, fall, rise, dump};
