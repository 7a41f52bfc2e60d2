#include "frontend/firmware/kernel_table.h"

#include <llvm/ADT/StringExtras.h>

namespace stratify::frontend {
namespace {

using Form = Creator::Form;

constexpr Creator creators[] = {
    {"xTaskCreate", Form::task, ContextKind::task, 0, 3, 1},
    {"xTaskCreateStatic", Form::task, ContextKind::task, 0, 3, 1},
    {"xTaskCreateAffinitySet", Form::task, ContextKind::task, 0, 3, 1},
    {"xTaskCreateStaticAffinitySet", Form::task, ContextKind::task, 0, 3, 1},
    {"xTaskCreatePinnedToCore", Form::task, ContextKind::task, 0, 3, 1},
    {"xTaskCreateStaticPinnedToCore", Form::task, ContextKind::task, 0, 3, 1},
    {"xTimerCreate", Form::callback, ContextKind::task, 4},
    {"xTimerCreateStatic", Form::callback, ContextKind::task, 4},
    {"osThreadNew", Form::task, ContextKind::task, 0, 1, 1},
    {"osThreadCreate", Form::described, ContextKind::task, 0, 1, 1},
    {"osTimerNew", Form::callback, ContextKind::task, 0, 2, 1},
    {"k_thread_create", Form::task, ContextKind::task, 3, 4, 3},
    {"k_timer_init", Form::callback, ContextKind::task, 1},
    {"k_work_init", Form::callback, ContextKind::task, 1},
    {"k_work_init_delayable", Form::callback, ContextKind::task, 1},
    {"tx_thread_create", Form::task, ContextKind::task, 2, 3, 1},
    {"_tx_thread_create", Form::task, ContextKind::task, 2, 3, 1},
    {"_txe_thread_create", Form::task, ContextKind::task, 2, 3, 1},
    {"tx_timer_create", Form::callback, ContextKind::task, 2, 3, 1},
    {"_tx_timer_create", Form::callback, ContextKind::task, 2, 3, 1},
    {"_txe_timer_create", Form::callback, ContextKind::task, 2, 3, 1},
    {"NVIC_SetVector", Form::vector, ContextKind::interrupt, 1},
    {"__NVIC_SetVector", Form::vector, ContextKind::interrupt, 1},
    {"attachInterrupt", Form::vector, ContextKind::interrupt, 1},
    {"irq_connect_dynamic", Form::vector, ContextKind::interrupt, 2},
    {"irq_set_exclusive_handler", Form::vector, ContextKind::interrupt, 1},
    {"pthread_create", Form::in_library, ContextKind::thread, 2},
    {"thrd_create", Form::in_library, ContextKind::thread, 1},
    {"signal", Form::in_library, ContextKind::signal, 1},
};

constexpr std::pair<Service, llvm::StringLiteral> services[] = {
    {Service::lock, "pthread_mutex_lock mtx_lock pthread_spin_lock"},
    {Service::lock_or_fail,
     "pthread_mutex_trylock pthread_mutex_timedlock k_mutex_lock tx_mutex_get _tx_mutex_get _txe_mutex_get"},
    {Service::unlock,
     "pthread_mutex_unlock mtx_unlock pthread_spin_unlock k_mutex_unlock tx_mutex_put _tx_mutex_put "
     "_txe_mutex_put"},
    {Service::wait,
     "pthread_cond_wait pthread_cond_timedwait pthread_cond_clockwait cnd_wait cnd_timedwait k_condvar_wait"},
    {Service::take_handle,
     "xSemaphoreTake xQueueSemaphoreTake xQueueTakeMutexRecursive osMutexAcquire osMutexWait"},
    {Service::give_handle, "xSemaphoreGive xQueueGenericSend xQueueGiveMutexRecursive osMutexRelease"},
    {Service::create_mutex,
     "xSemaphoreCreateMutex xSemaphoreCreateMutexStatic xQueueCreateMutex xQueueCreateMutexStatic osMutexNew "
     "osMutexCreate"},
    {Service::enter_critical, "vPortEnterCritical vTaskEnterCritical taskENTER_CRITICAL portENTER_CRITICAL"},
    {Service::exit_critical, "vPortExitCritical vTaskExitCritical taskEXIT_CRITICAL portEXIT_CRITICAL"},
    {Service::stop_switching, "vTaskSuspendAll osKernelLock k_sched_lock"},
    {Service::resume_switching, "xTaskResumeAll osKernelUnlock osKernelRestoreLock k_sched_unlock"},
    {Service::start_scheduler, "vTaskStartScheduler osKernelStart"},
    {Service::run_main, "_start __main _mainCRTStartup __iar_program_start"},
    {Service::enter_threadx, "tx_kernel_enter _tx_initialize_kernel_enter"},
    {Service::disable_interrupts, "__disable_irq __disable_interrupt __builtin_avr_cli __dint"},
    {Service::enable_interrupts, "__enable_irq __enable_interrupt __builtin_avr_sei __eint"},
    {Service::get_primask, "__get_PRIMASK"},
    {Service::set_primask, "__set_PRIMASK"},
    {Service::get_basepri, "__get_BASEPRI"},
    {Service::set_basepri, "__set_BASEPRI __set_BASEPRI_MAX"},
    {Service::barrier,
     "__DMB __DSB __ISB __NOP __SEV __WFE __WFI __CLZ __RBIT __REV __REV16 __get_IPSR __get_CONTROL "
     "__get_MSP __get_PSP "
     "__no_operation __delay_cycles __builtin_avr_delay_cycles __builtin_avr_nop __builtin_avr_sleep "
     "__builtin_avr_swap __builtin_avr_wdr"},
};

}  // namespace

const Creator* creator_named(llvm::StringRef name) {
  const Creator* found = std::ranges::find(
      creators, name, [](const Creator& creator) -> llvm::StringRef { return creator.name; });
  return found != std::end(creators) ? found : nullptr;
}

Service service_named(llvm::StringRef name) {
  for (const auto& [service, names] : services)
    if (names.contains(name) && llvm::is_contained(llvm::split(names, ' '), name)) return service;
  return Service::none;
}

}  // namespace stratify::frontend
